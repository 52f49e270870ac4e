"""Rows of cells to parts: how reliable a unit is, and how its stage uses it."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import IGNORE
from sparewise.files.meaning.vocabulary import simplified
from sparewise.files.parts.field import USUAL_CONFIDENCE, rate_of
from sparewise.files.trees.events import FIXED_AT
from sparewise.model.columns import (
    CHANCES,
    COUNT,
    FIELDS,
    OF_A_SHELF,
    RATES,
    SOURCES,
    WORDS,
)
from sparewise.model.kinds.active import ACTIVE
from sparewise.model.kinds.copies import summed
from sparewise.model.measures import MEASURES
from sparewise.model.part import Kind, Life, Part, RowError
from sparewise.model.system import UNUSED_MISSION
from sparewise.support.errors import InputError
from sparewise.support.formatting import as_with_column, format_amount, listed, quoted

_ARRANGING = [name for name, field in FIELDS.items() if field.arranges]
_WAITING = ("standby", "warm")
_DORMANT = ("dormant_factor", "dormant_rate")


def require_source(cells: Cells) -> None:
    if not any(column.kind in SOURCES for column in cells.columns):
        raise InputError(
            "The table needs a column for how reliable a unit is: reliability, availability, failure_probability, "
            "failure_rate, fit, fpmh, mtbf, failures with operating hours, or a Weibull or gamma life. "
            f"It has {listed(cells.table.headers, 20)}. "
            f"Rename one, or map it {as_with_column('HEADER', 'reliability')}."
        )


class PartsReader:
    """Reads `parts`, and finds whether they state a `measure` of reliability or of availability."""

    def __init__(
        self,
        cells: Cells,
        mission_time: float | None,
        confidence: float | None,
        measure: str | None,
        shelf: bool = False,
    ) -> None:
        self._shelf = shelf
        self.cells, self.mission_time, self._confidence = cells, mission_time, confidence
        self._wanted, self._ageing, self._repaired = measure, set[int](), dict[int, float]()
        present = [name for name in SOURCES if cells.has(name)]
        lone = len(present) == 1
        self._sources = {name: cells.numbers(name, required=lone) for name in present}
        self._shapes = {kind: cells.numbers(f"{kind}_shape") for kind in ("weibull", "gamma")}
        self._repairs, self._duties = cells.numbers("mttr"), cells.numbers("duty_cycle")
        self._hours = cells.numbers("operating_hours")
        self._first_row: dict[str, int] = {}  # of each measure, and of a life
        needed, installed, names = cells.numbers("k"), cells.numbers("quantity", COUNT), cells.texts("part")
        self.parts = [
            self._unit(row, str(names[row] or cells.labels[row]), int(needed[row] or installed[row] or 1))
            for row in range(len(cells))
        ]
        for row, (k, quantity) in enumerate(zip(needed, installed, strict=True)):
            if k and quantity and k > quantity:
                cells.fault(row, "k", f"{k} are needed, but the quantity installed is {quantity}")
        self.measure = measure or ("availability" if "availability" in self._first_row else "reliability")
        if cells.has("mttr", *_DORMANT, *_ARRANGING):
            self._arrange()
        self.uses_time = "life" in self._first_row
        self._warn()

    def check_together(self) -> None:
        """Raise for what no single cell is to blame for."""
        cells, first = self.cells, self._first_row
        if self._wanted and (other := next((m for m in first if m in MEASURES and m != self._wanted), None)):
            cure = (
                "an MTBF or a rate with an MTTR, or an availability" if other == "reliability" else "an MTBF or a rate"
            )
            raise InputError(
                f"Row {cells.row_number(first[other])} ('{cells.labels[first[other]]}') gives no {self._wanted}, which "
                f"is the measure asked for. Give it {cure}."
            )
        if "availability" in first and "reliability" in first:
            steady, mission = (
                f"row {cells.row_number(first[m])} ('{cells.labels[first[m]]}')"
                for m in ("availability", "reliability")
            )
            raise InputError(
                f"The table mixes availability, in {steady}, with mission reliability, in {mission}. One is the "
                "share of time that a repaired unit is up, the other the chance of lasting a mission unrepaired, so "
                "their product means nothing. Give every row an MTTR or an availability, or none; or ask for the "
                "measure reliability."
            )

    def _unit(self, row: int, name: str, k: int) -> Part:
        if self.cells.origins[row] in self.cells.copied:
            return Part(str(self.cells.labels[row]), 1.0, 0.0, 0.0, ACTIVE, k, is_assembly=True)
        source, value = "", None
        for each, values in self._sources.items():
            if values[row] is not None:
                source, value = each, None if source else values[row]
        if value is None:
            self._explain(row, [each for each, values in self._sources.items() if values[row] is not None])
            return Part(name, 1.0, 0.0, 0.0, ACTIVE, k)
        if source in CHANCES:
            if source != "failure_probability":  # which may be the complement of either measure
                self._first_row.setdefault(source.removeprefix("un"), row)
            p, q = float(value), float(1 - value)
            part = part_of(name, p, q, k) if source in ("reliability", "availability") else part_of(name, q, p, k)
            down = float(self._repairs[row] or 0) if "availability" in source and part.q else 0
            return part._replace(cycle=(down * part.p / part.q, down)) if down else part
        life, repair, duty = self._life(row, source, value), self._repairs[row], self._duties[row]
        steady = repair is not None and self._wanted != "reliability"
        self._first_row.setdefault("availability" if steady else "reliability", row)
        if life is None or duty == 0:
            return Part(name, 1.0, 0.0, 0.0, ACTIVE, k)
        if duty is not None:  # a unit ages only while it runs
            life = life._replace(scale=life.scale / float(duty))
        if repair is not None:
            self._repaired[row] = float(repair)
        if life.shape != 1:
            self._ageing.add(row)
        if steady:
            whole = life.mean + self._repaired[row]
            part = part_of(name, life.mean / whole, self._repaired[row] / whole, k)
            return part._replace(cycle=(life.mean, self._repaired[row]))
        self._first_row.setdefault("life", row)
        return Part(name, 1.0, 0.0, 0.0, ACTIVE, k, life).at(self.mission_time or 0.0)

    def _life(self, row: int, source: str, value: Decimal) -> Life | None:
        if source == "failures":
            if (hours := self._hours[row]) is None and self.cells.values("operating_hours")[row] is None:
                self.cells.fault(row, "operating_hours", "is empty; a count of failures needs its operating hours")
            return Life("weibull", 1 / rate_of(value, hours, self._confidence)) if hours else None
        if source in RATES:
            return Life("weibull", float(1 / (value * RATES[source]))) if value else None
        kind = source.removesuffix("_scale")
        for other, shapes in self._shapes.items():
            if other == kind and self.cells.values(f"{kind}_shape")[row] is None:
                self.cells.fault(row, source, f"a {kind} life also needs a {kind}_shape")
            elif other != kind and shapes[row] not in (None, 1):
                self.cells.fault(row, f"{other}_shape", f"a shape needs a {other}_scale, not {source}")
        return (
            Life("weibull", float(value))
            if kind == "mtbf"
            else Life(kind, float(value), float(self._shapes[kind][row] or 1))
        )

    def _explain(self, row: int, given: list[str]) -> None:
        cells = self.cells
        if given:
            headers = [cells.header(source) for source in given]
            fix = f"leave one, or map the other {as_with_column(headers[1], IGNORE)}"
            cells.fault(row, given[1], f"'{headers[0]}' and '{headers[1]}' both say how reliable the unit is; {fix}")
        elif len(self._sources) > 1 and all(cells.values(source)[row] is None for source in self._sources):
            cells.fault(row, next(iter(self._sources)), f"is empty; fill one of {', '.join(self._sources)}")

    def _arrange(self) -> None:
        """Give each part the latest kind of stage that takes its row."""
        cells, idle_switches, never_dormant = self.cells, [], []
        dormant = list(zip(*map(cells.numbers, _DORMANT), strict=True))
        spellings = {simplified(word): kind.words[0] for kind in Kind.registry[::-1] for word in kind.words}
        columns: dict[str, list[Any]] = {
            name: cells.words(name, {word: word for word in FIELDS[name].choices} or spellings)
            if name in WORDS
            else cells.numbers(name)
            for name in _ARRANGING
        }
        columns |= {name: cells.numbers(name) if self._shelf else [None] * len(cells) for name in OF_A_SHELF}
        units = self._as_single_units(columns, dormant)
        for at, (part, *given) in enumerate(zip(self.parts, *columns.values(), strict=True)):
            part = units.get(at, part)
            row = dict(zip(columns, given, strict=True), mttr=self._repaired.get(at), ages=at in self._ageing)
            try:
                row["dormancy"] = self._dormancy(at, part, *dormant[at]) if row["redundancy"] in _WAITING else 0.0
                kind = next(filter(None, (each.of(part, row) for each in Kind.registry)))
                if row["redundancy"] == "warm" and dormant[at] == (None, None) and kind.waiting == "cold standby":
                    raise RowError("warm standby needs a dormant_factor or a dormant_rate", "redundancy")
                self._check_repair(at, kind, row)
            except RowError as error:
                cells.fault(at, error.column, error.words)
                continue
            if row["switch_reliability"] not in (None, 1) and not kind.waits:
                idle_switches.append(cells.labels[at])
            if any(dormant[at]) and not kind.waits:
                never_dormant.append(cells.labels[at])
            factor = row["error_factor"] and float(row["error_factor"])
            beta = float(row["common_cause"] or 0)
            self.parts[at] = self.parts[at]._replace(kind=kind, common_cause=beta, error_factor=factor)
        if idle_switches:
            cells.warnings.append(
                f"The switch of {quoted(idle_switches)} is not counted, as only standby units are switched. Set the "
                "redundancy to standby, or give the switch a stage of its own."
            )

        if never_dormant:
            cells.warnings.append(
                f"The dormant failures of {quoted(never_dormant)} are not counted, as only standby units wait. Set the "
                "redundancy to standby, or leave that cell blank."
            )

    def _as_single_units(self, columns: Mapping[str, list[Any]], dormant: list[tuple[Any, ...]]) -> dict[int, Part]:
        """The assemblies that wait or have crews, each with its parts' rate. Their repair and dormancy pass to it."""
        cells, holders, members = self.cells, self.cells.holder_rows(), dict[int, list[tuple[int, int]]]()
        for row, part in enumerate(self.parts) if cells.copied else ():
            count, holder = part.k, holders[row] if part.q or part.life else None
            while holder is not None:
                if columns["redundancy"][holder] in _WAITING or columns["crews"][holder]:
                    members.setdefault(holder, []).append((row, count))
                count, holder = count * self.parts[holder].k, holders[holder]
        units = {}
        for at, held in members.items():
            rows, parts = [row for row, _ in held], [(self.parts[row], count) for row, count in held]
            units[at], is_steady = summed(self.parts[at], parts), MEASURES[self.measure].is_long_run
            mended = [row for row in rows if row in self._repaired or self.parts[row].cycle]
            lacking = [row for row in rows if row not in mended] if mended or is_steady else []
            one_unit = f"a copy of '{cells.labels[at]}' is one unit, as it waits or has crews"
            for row in self._ageing.intersection(rows):
                cells.fault(row, None, f"{one_unit}, and that is not modelled for a life that ages; give an MTBF")
            for row in lacking:
                cells.fault(row, "mttr", f"{one_unit}, so each of its parts needs an MTBF or a rate, and an MTTR")
            if mended:
                self._repaired[at] = max(self._repaired.get(row) or self.parts[row].q for row in mended)
            if columns["redundancy"][at] in _WAITING:
                self._pass_dormancy(at, held, dormant)
        return units

    def _pass_dormancy(self, at: int, held: list[tuple[int, int]], dormant: list[tuple[Any, ...]]) -> None:
        """A waiting copy fails at the sum of its parts' dormant rates, unless it has one of its own."""
        running = waiting = 0.0
        given = [row for row, _ in held if dormant[row] != (None, None)]
        for row, count in held:
            part = self.parts[row]
            rate = count * (1 / part.life.mean if part.life else part.rate if part.cycle else part.hazard)
            try:
                if given and dormant[at] != (None, None) and row in given:
                    raise RowError(f"the dormant failures of '{self.cells.labels[at]}' are given too; leave one blank")
                self._dormancy(row, part, dormant[at][0] or Decimal(bool(dormant[at][1])), None)  # a duty cycle raises
                running, waiting = running + rate, waiting + rate * self._dormancy(row, part, *dormant[row])
            except RowError as error:
                self.cells.fault(row, error.column, error.words)
            dormant[row] = None, None
        if given and running:
            if len({bool(self.parts[row].life) for row, _ in held}) > 1:
                self.cells.fault(at, None, "dormant failures by part need a rate for every part, or for none")
            dormant[at] = Decimal(waiting / running), None

    def _dormancy(self, at: int, part: Part, share: Decimal | None, rate: Decimal | None) -> float:
        """The share of its running rate at which a waiting unit fails."""
        column = "dormant_factor" if rate is None else "dormant_rate"
        if (share or rate) and self._duties[at] not in (None, 1):
            raise RowError("warm standby is not modelled with a duty cycle; leave one of them blank", column)
        if not rate:
            return float(share or 0)
        if not (hours := part.life.mean if part.life else part.cycle and part.cycle[0]):
            raise RowError("needs a running rate or an MTBF beside it; or give a dormant_factor", column)
        if (found := float(rate) * hours) > 1 + 1e-9:
            raise RowError("is above the running rate; check its unit, and state that in the header", column)
        if share is not None and not math.isclose(share, found, rel_tol=0.01):
            raise RowError(f"is {found:.3g} of the running rate, and not the dormant_factor {share}; leave one", column)
        return found

    def _check_repair(self, at: int, kind: Kind, row: Mapping[str, Any]) -> None:
        if row["mttr"] is not None:
            return
        if row["crews"] and self.cells.values("mttr")[at] is None:
            raise RowError("repair crews need an MTBF or a rate, with an MTTR; add them, or leave this blank", "crews")
        if kind.waits and MEASURES[self.measure].is_long_run and self.parts[at].q:
            words = "cold standby needs an MTBF and an MTTR, as an availability does not tell them apart"
            raise RowError(words, "redundancy")

    def _warn(self) -> None:
        cells, hours = self.cells, self.mission_time

        def named(flags: list[bool]) -> str:
            return quoted(name for name, flag in zip(cells.labels, flags, strict=True) if flag)

        if self._confidence is None and (names := named([x == 0 for x in cells.values("failures")])):
            cells.warnings.append(
                f"No failure was recorded for {names}, so the rate is the upper bound at {USUAL_CONFIDENCE:.0%} "
                "confidence, and not zero."
            )
        if cells.has("duty_cycle"):
            chances = [
                any(self._sources[x][row] is not None for x in self._sources if x in CHANCES)
                for row in range(len(cells))
            ]
            if names := named(
                [given and duty not in (None, 1) for given, duty in zip(chances, self._duties, strict=True)]
            ):
                cells.warnings.append(
                    f"The duty cycle of {names} is not used: it scales a rate or a life, not a chance."
                )
        if cells.has("redundancy") and cells.has("quantity"):
            pairs = zip(cells.texts("redundancy"), cells.values("quantity"), cells.values("k"), strict=True)
            if names := named(
                [kind not in ("", "active") and k is None and n not in (None, 1) for kind, n, k in pairs]
            ):
                cells.warnings.append(
                    f"All installed units of {names} are taken to be needed. If some are spares, give k."
                )
        limits = cells.numbers("life_limit")
        if short := [
            (name, x) for name, x in zip(cells.labels, limits, strict=True) if x and (hours is None or x < hours)
        ]:
            lives = listed([f"'{name}' ({format_amount(float(x))} hours)" for name, x in short], 5)
            said = "is shorter than the mission" if hours else "is not counted in the answer"
            cells.warnings.append(f"The life limit of {lives} {said}. The answer assumes replacement in good time.")
        if hours is not None and MEASURES[self.measure].is_long_run and cells.has("mttr"):
            cells.guesses.append(UNUSED_MISSION)
        elif hours is not None and not self.uses_time and FIXED_AT not in cells.headers:
            cells.notes.append("The mission time is ignored, as no row has a rate or a life without an MTTR.")


def part_of(name: str, p: float, q: float, k: int) -> Part:
    p = max(p, 1e-300)
    return Part(name, p, q, -math.log1p(-q) if q < 0.5 else -math.log(p), ACTIVE, k)
