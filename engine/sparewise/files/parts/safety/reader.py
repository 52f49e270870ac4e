"""From a verification sheet to the `System` of a safety function."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import chain, product

import numpy as np

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import RESOURCE
from sparewise.files.meaning.names import is_stated
from sparewise.files.meaning.vocabulary import simplified, words_of
from sparewise.files.parts import repeats
from sparewise.files.parts.assembling import accounted, assembled
from sparewise.files.parts.itemising import Itemised
from sparewise.files.parts.modes import groups_of
from sparewise.files.parts.safety import sheet
from sparewise.files.parts.stated import check_stated_figures
from sparewise.model.built import as_built
from sparewise.model.columns import COUNTED, RESOURCES, TRIPS
from sparewise.model.kinds.voted import Vote, Voted
from sparewise.model.measures import PFD
from sparewise.model.part import Part
from sparewise.model.system import Stage, System
from sparewise.support import limits
from sparewise.support.amounts import Resource
from sparewise.support.errors import InputError, LimitError, MissionTimeError, Problem
from sparewise.support.formatting import format_pfd, plural, quoted

_USUAL_VOTES = ((1, 1), (1, 2), (2, 2), (2, 3), (1, 3), (2, 4))
_A_TOTAL = re.compile(
    r"(?i)\W*(sub-?total.*|(.* )?totals?( (pfd\w*|sif|for .*|of .*))?|sum|overall( pfd\w*| sif)?"
    r"|(whole |complete )?(sif|loop|system|function))\W*"
)
_AGREES = 0.1  # the share by which a stated PFD may differ from ours, as other simplified equations do


def read_safety_function(cells: Cells, life: float | None, rule: str | None, redesign: bool) -> System:
    repeats.check_rule(rule)
    sheet.refuse_other_modes(cells)
    stated = [*sheet.apply_stated(cells), *_drop_totals(cells)]
    repeats.name_the_items(cells, rule, a_list=not cells.has(*RESOURCES, RESOURCE) or cells.has("voting"))
    repeats.fill_groups(cells)
    cells.labels = list(cells.texts("stage"))
    sheet.settle(cells)
    if rule in (repeats.ADD, repeats.ALTERNATIVES):
        _name_by_subsystem(cells)
    if rule == repeats.ADD:
        _add_channels(cells)
    names = list(zip(cells.texts("stage"), cells.texts("group"), strict=True))
    applied = repeats.settle_repeats(cells, None if rule == repeats.ADD else rule, not cells.has("cost"), False)
    kinds = [_kind(cells, row, life, redesign) for row in range(len(cells))]
    cells.raise_problems()
    _require_life(cells, kinds, life)
    _doubt(cells, kinds, names, rule)
    parts = [_part(cells, row, kind) for row, kind in enumerate(kinds)]
    stages = tuple(_stage(cells, rows, parts, kinds) for rows in groups_of(cells.labels))
    if len(stages) > limits.STAGES:
        raise LimitError(f"The table has {len(stages):,} subsystems; the limit is {limits.STAGES:,}.")
    summary = f"a safety function of {plural(len(stages), 'subsystem')}"
    system = assembled(cells, stages, parts, Itemised(summary, rule or applied), None)
    uses_life = redesign or any(kind.coverage < 1 for kind in kinds) or any(cells.numbers("test_cost"))
    if life is not None and not uses_life:
        cells.notes.append("The mission time is ignored, as no row has a test cost or a coverage below 1.")
    system = replace(system, measure=PFD.name, mission_time=life if uses_life else None, redesign=redesign)
    system = _with_costs(cells, system, kinds, life or 0.0)
    _check_totals(cells, system, stated)
    check_stated_figures(cells, system)
    return accounted(system, cells, _suspect)


def _drop_totals(cells: Cells) -> list[Decimal]:
    """Returns the PFD that the sheet states for the whole function, if it does. No total has a vote or a test."""
    labels = [" ".join(filter(None, row)) for row in zip(*map(cells.texts, ("stage", "group", "part")), strict=True)]
    is_tested = [any(row) for row in zip(cells.texts("voting"), cells.texts("test_interval"), strict=True)]
    totals = [
        row
        for row, name in enumerate(cells.texts("stage"))
        if len(cells) > 1 and not is_tested[row]
        if _A_TOTAL.fullmatch(name or labels[row]) or (not labels[row] and row == len(cells) - 1 and all(labels[:-1]))
    ]
    figures = (cells.values("pfd")[row] for row in totals[-1:] if "sub" not in labels[row].casefold())
    stated = [figure for figure in figures if isinstance(figure, Decimal)]
    cells.skip(dict.fromkeys(totals, "a total"))
    cells.require_rows()
    return stated


def _name_by_subsystem(cells: Cells) -> None:
    """Where each device has a name of its own, it is their subsystem that repeats."""
    names, group = cells.texts("stage"), cells.at("group")
    if group is None or len(set(names)) < len(names) or is_stated(cells.columns[cells.ensure("stage")]):
        return
    cells.labels = [own or name for own, name in zip(cells.texts(group), names, strict=True)]
    cells.write(cells.ensure("part"), names)
    cells.write(cells.ensure("stage"), cells.labels)
    cells.spend(group)


def _add_channels(cells: Cells) -> None:
    """Rows that share a name are the devices of one channel, which is voted whole."""
    items = groups_of(list(zip(cells.texts("stage"), cells.texts("group"), strict=True)))
    added = cells.having("lambda_du", "lambda_dd", "lambda_s", "pfd", "test_cost", *RESOURCES, RESOURCE)
    for rows in (rows for rows in items if len(rows) > 1):
        if len({cells.texts("lambda_du")[row] == "" for row in rows}) > 1:
            cells.fault(rows[-1], "pfd", "cannot be added to the rates of the channel's other rows; give it a rate")
        for at in added:
            given = [x for row in rows if (x := cells.numbers(at)[row]) is not None]
            cells.put(at, rows[0], sum(given, Decimal(0)) if given else None)
        for at in cells.having(*sheet.OF_A_CHANNEL):
            given_at = [row for row in rows if cells.texts(at)[row]]
            if len({cells.texts(at)[row] for row in given_at}) > 1:
                cells.fault(given_at[-1], at, "differs between the devices of one channel; give them the worst of it")
            elif given_at:
                cells.copy(at, given_at[0], rows[0])
    for at in cells.having("part"):
        cells.spend(at)
    if said := quoted(cells.labels[rows[0]] for rows in items if len(rows) > 1):
        cells.notes.append(f"Rows that share a name are added into one channel: {said}.")
    cells.keep([rows[0] for rows in items])


def _kind(cells: Cells, row: int, life: float | None, redesign: bool) -> Voted:
    def number(name: str) -> float | None:
        return float(x) if isinstance(x := cells.values(name)[row], Decimal) else None

    votings, intervals = sheet.votings_in(cells.texts("voting")[row]), sheet.hours_in(cells.texts("test_interval")[row])
    hft = None if (tolerance := number("min_hft")) is None else int(tolerance)
    if (undetected := number("lambda_du")) is None:
        if (given := number("pfd")) is None:
            cells.fault(row, "lambda_du" if cells.has("lambda_du") else "pfd", "is empty; give a λDU or a PFD")
        elif votings != [(1, 1)] or len(intervals) > 1:
            cells.fault(
                row,
                "voting" if votings != [(1, 1)] else "test_interval",
                "a vote or a choice of tests on a bare PFD is not modelled, because averages do not multiply. Give the "
                "λDU and the test interval; or leave this blank if the PFD is that of the whole subsystem",
            )
        return Voted((Vote(1, 1, None),), (0,), safe=number("lambda_s"), given=given or 0.0, min_hft=hft)
    if not intervals:
        cells.fault(row, "test_interval", "is empty; a λDU needs the time between proof tests")
    if redesign:
        votings += _USUAL_VOTES
        intervals += [each * times for each in intervals for times in (0.5, 2) if each * times <= (life or math.inf)]
    votes = tuple(dict.fromkeys(Vote(k, n, interval) for (k, n), interval in product(votings, intervals or [1.0])))
    beta, detected, coverage = map(number, ("common_cause", "common_cause_detected", "test_coverage"))
    return Voted(
        *(votes, tuple(range(len(votes))), undetected, number("lambda_dd") or 0.0, number("lambda_s"), beta),
        *((beta or 0.0) / 2 if detected is None else detected, number("mttr") or 0.0),
        *(1.0 if coverage is None else coverage, life or 0.0),
        min_hft=hft,
    )


def _part(cells: Cells, row: int, kind: Voted) -> Part:
    pfd = sum(kind.terms(kind.vote))
    return Part(
        str(cells.texts("part")[row] or cells.labels[row]), max(1 - pfd, 0), min(pfd, 1), pfd, kind, kind.vote.k
    )


def _stage(cells: Cells, rows: Sequence[int], parts: list[Part], kinds: Sequence[Voted]) -> Stage:
    name = str(cells.labels[rows[0]])
    for order, row in enumerate(rows if len(rows) > 1 else (), 1):
        if not cells.texts("part")[row]:
            parts[row] = parts[row]._replace(name=f"{name} #{order}")
    return Stage(name, tuple(rows), 1, max(vote.n for row in rows for vote in kinds[row].votes))


def _require_life(cells: Cells, kinds: Sequence[Voted], life: float | None) -> None:
    for row, (kind, test_cost) in enumerate(zip(kinds, cells.numbers("test_cost"), strict=True)):
        if test_cost and kind.given is not None:
            cells.fault(row, "test_cost", "needs a λDU and a test interval; add it to the cost instead")
        elif life is None and (test_cost or kind.coverage < 1):
            raise MissionTimeError(
                f"Subsystem '{cells.labels[row]}' has {'a test cost' if test_cost else 'a test coverage below 1'}, "
                "which needs the life of the function: give mission_time, or --mission-time, as in '20 years'."
            )


def _doubt(cells: Cells, kinds: Sequence[Voted], names: Sequence[tuple[str, str]], rule: str | None) -> None:
    def named(flags: Iterator[bool]) -> str:
        return quoted(name for name, flag in zip(cells.labels, flags, strict=True) if flag)

    timed = [bool(text) for text in cells.texts("mttr")]
    if said := named(bool(x.detected) and not given for x, given in zip(kinds, timed, strict=True)):
        cells.warnings.append(f"With no MTTR, the detected failures of {said} add nothing to the PFD. Give an mttr.")
    trips = (bool(x.safe) and any(vote.k > 1 for vote in x.votes) for x in kinds)
    if said := named(waits and not given for waits, given in zip(trips, timed, strict=True)):
        cells.warnings.append(f"With no MTTR, two safe failures of {said} never meet, so its trips are too few.")
    if any(kind.safe is not None for kind in kinds) and (said := named(kind.safe is None for kind in kinds)):
        cells.warnings.append(f"The spurious trips leave out {said}, for lack of a safe rate. Give a lambda_s, or 0.")
    priced = cells.numbers("test_cost")
    if said := named(
        len({v.interval for v in x.votes}) > 1 and cost is None for x, cost in zip(kinds, priced, strict=True)
    ):
        cells.warnings.append(f"With no test_cost, tests of {said} are free, so the shortest interval is chosen.")
    channels = groups_of([(group or name, kind.vote) for (name, group), kind in zip(names, kinds, strict=True)])
    apart = [rows for rows in channels if len({cells.labels[row] for row in rows}) > 1]
    if said := quoted(cells.labels[row] for rows in apart for row in rows if kinds[row].vote.k < kinds[row].vote.n):
        cells.guesses.append(
            f"Each of {said} is voted on its own. If they are the devices of one channel, the true PFD is higher: "
            "give them one name or one subsystem, and use --repeats add."
        )
    together = groups_of([group or name for name, group in names])
    bought = (cells.labels[row] for rows in together if len({cells.labels[x] for x in rows}) > 1 for row in rows)
    if rule is None and cells.has("cost") and (said := quoted(bought)):
        cells.guesses.append(
            f"All of {said} are taken to be installed, in series. If those of one subsystem are devices to choose "
            "from, use --repeats alternatives; if not, --repeats separate settles it."
        )


def _with_costs(cells: Cells, system: System, kinds: Sequence[Voted], life: float) -> System:
    """Tests add to the cost of each vote, and its spurious trips are a resource once a budget names them."""
    counted, uncounted = system.counted, dict(system._uncounted)
    if any(tests := cells.numbers("test_cost")) and "cost" not in system.reading.lacking:
        prices, hours = [x or Decimal(0) for x in cells.numbers("cost")], Decimal(repr(life))
        totals = [
            [vote.n * (price + (test * hours / Decimal(repr(vote.interval)) if test else 0)) for vote in kind.votes]
            for kind, price, test in zip(kinds, prices, tests, strict=True)
        ]
        others = (
            each for each in counted if each.name != "cost" and not (each.name == COUNTED and system._counts_units)
        )
        counted = (_by_vote("cost", prices, totals), *others)
        system = replace(system, counted=counted, _counts_units=False)
    if any(kind.safe is not None for kind in kinds):
        trips = [[Decimal(f"{kind.trips(vote):.9g}") for vote in kind.votes] for kind in kinds]
        uncounted[TRIPS] = replace(_by_vote(TRIPS, [each[0] for each in trips], trips), rounded=False)
    else:
        uncounted[TRIPS] = (Problem("A limit on spurious trips needs the safe rates: add a column lambda_s."),)
    return replace(system, _uncounted=uncounted)


def _by_vote(name: str, amounts: Sequence[Decimal], totals: Sequence[Sequence[Decimal]]) -> Resource:
    width = max(map(len, totals))
    padded = ([*each, *[Decimal(0)] * (width - len(each))] for each in totals)
    whole = Resource.of(name, [*amounts, *chain.from_iterable(padded)])
    ticks, table = np.split(whole.ticks, [len(amounts)])
    return replace(whole, ticks=ticks, by_variant=table.reshape(-1, width))


def _check_totals(cells: Cells, system: System, totals: Sequence[Decimal]) -> None:
    """The sheet's own results are a witness to how it was read."""
    built = as_built(system)
    stated: dict[str, tuple[Decimal | None, float]] = {"the whole function": (next(iter(totals), None), built.loss)}
    for row, (own, part) in enumerate(zip(cells.numbers("pfd"), system.parts, strict=True)):
        stated[f"'{cells.labels[row]}'"] = own, part.hazard
    for name, (theirs, ours) in stated.items():
        if theirs and abs(ours / float(theirs) - 1) > _AGREES:
            cells.warnings.append(
                f"The file states a PFD of {format_pfd(float(theirs))} for {name}, but its figures as they were read "
                f"give {format_pfd(ours)}. Check the units, the voting and β."
            )


def _suspect(cells: Cells, at: int) -> str | bool | None:
    """A `Suspicion`. Figures that only sum up the rates, or that grade a device, change no PFD."""
    words = set(words_of(cells.headers[at]))
    if words & {"sff", "hft", "rrf", "sc", "sil"} or simplified(cells.headers[at]) in ("type", "devicetype", "route"):
        return False
    if words & {"mrt", "duration", "bypass", "delay"}:
        return "A test takes no time, and every repair takes the MTTR."
    return None


def refuse_options(given: Mapping[str, object]) -> None:
    """Raise for any of these arguments of `read_system` that is set."""
    if names := [name for name, value in given.items() if value]:
        raise InputError(
            f"A safety function is not modelled with {' or '.join(names)}: its subsystems are in series, and averages "
            "over time do not multiply. Give redundant units a vote, such as 1oo2. If the figures are plain chances of "
            'failure, map the column, as with --column "PFD=failure_probability".'
        )
