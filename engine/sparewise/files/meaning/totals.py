"""Rows that stand for others: totals and headings. Counted as parts, they would count those rows twice."""

import math
import re
from collections.abc import Collection
from decimal import Decimal

import numpy as np

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import IGNORE
from sparewise.files.meaning.names import is_stated
from sparewise.files.meaning.vocabulary import DERIVED, parse
from sparewise.model.columns import NAMES, RESOURCES, SOURCES, factor
from sparewise.support.arrays import Bools, Floats
from sparewise.support.formatting import format_figure, quoted
from sparewise.support.numbers import rounding

_WORD = r"(?:(?:grand|sub|zwischen|sous)[ -]?)?(?:totals?|sum|summe|gesamt(?:summe)?|totale|totaal|σ|∑)"
_SAYS_SO = re.compile(rf"(?:.*\W)?{_WORD}\W*(?:\(.*\))?|sub[ -]?total\b.*|{_WORD}\s*(?:[-–:,(]|(?:for|of|per|all)\b).*")
_STARTS_SO = re.compile(rf"{_WORD}\s+(.+)")
_WHOLE = re.compile(
    r"(?:(?:the|whole|complete|entire|overall|full|total)\s+)*(?:system|overall|all|combined|plant|series system"
    r"|(?<=\s)(?:line|train|station|machine|installation))"
    r"(?: level| in series| ?\(.*\))?:?"
)
_MIGHT = re.compile(r".*\b(?:(?:sub)?system|overall|assembly|assy|complete|whole|entire)\b.*|")
TOTAL_HINT = re.compile("total|sum|gesamt|totaal|[σ∑]|system|overall|all|combined|plant|ass[ey]|complete|whole|entire")
#: As in 'Discretes (total)', which may lump several pieces into one part.
_IN_ITS_NAME = re.compile(r"(?i)(?!(?:grand|sub|system|overall)\b).*\w.*(?:\(totals?\)|, totals?)")
_MISSED = "Check for a row, a quantity or a factor that was missed."
_SURE, _LIKELY, _POSSIBLE = range(3)


def drop_stated_totals(cells: Cells, assemblies: Collection[int] = ()) -> None:
    """Only the rows that say so, for a table in which a column's sum means nothing."""
    cells.skip({row: "a total" for row in stated_totals(cells) if row not in assemblies})


def stated_totals(cells: Cells) -> list[int]:
    return [row for row, (kind, _) in _kinds(cells, _is_guessed(cells)).items() if kind == _SURE]


def drop_totals(cells: Cells) -> None:
    """A row that says it is a total is one. A row that might be is one if its figures add up."""
    stage, guessing = cells.at("stage"), _is_guessed(cells)
    kinds = _kinds(cells, guessing)
    if not kinds and not (guessing and stage is not None):
        return
    sums, skipped = _Sums(cells), dict[int, str]()
    sure = np.isin(np.arange(len(cells)), [row for row, (kind, _) in kinds.items() if kind == _SURE])
    before = sums.running(~sure)
    dropped, start, order = 0 * before[0], 0, [*kinds, len(cells)]
    for (row, (kind, label)), following in zip(kinds.items(), order[1:], strict=True):
        above = before[row] - dropped
        runs = [(before[row] - before[start], row - start), (above, row - len(skipped))]
        runs += [(before[end] - before[row + 1], end - row - 1) for end in (following, len(cells))]
        found = [sums.agree(row, total, 0.02 * (kind == _SURE)) for total, size in runs if size > (kind != _SURE)]
        rates, amounts = any(rate for rate, _ in found), any(all(both) for both in found)
        rated = sums.is_rated(row)
        where, ours = f"Row {cells.row_number(row)}, '{label}',", runs[0 if row > start else 1 if row else -1][0]
        is_whole = guessing and row in (0, len(cells) - 1) and len(cells) > 2 and _WHOLE.fullmatch(label.casefold())
        is_near = bool(label) and row == len(cells) - 1 > 1 and sums.agree(row, above, 0.1)[0]
        if kind == _POSSIBLE and rates and not amounts and sums.is_priced(row):
            cells.guesses.append(_counted(label or f"row {cells.row_number(row)}", "the rows beside it"))
        elif kind == _SURE and rated and not rates and _IN_ITS_NAME.fullmatch(label) and sums.falls_short(row, ours):
            cells.guesses.append(
                f"{where} is counted as a part, since {sums.both(row, ours)}. If it is a total, delete it."
            )
            before[row + 1 :] += sums.terms[row]
        elif kind == _SURE or is_whole or rates or (not rated and any(amount for _, amount in found)):
            skipped[row], start = "a total", row + 1
            dropped = dropped + sums.terms[row] * (kind != _SURE)
            may_be_chance = not amounts or (bool(label) and not sums.is_fine(row))
            is_mispriced = sums.is_priced(row) and not any(amount for _, amount in found)
            if (kind == _SURE or is_whole) and rated and not rates:
                ours = runs[1][0] if is_whole and row else ours
                cells.guesses.append(f"{where} was left out as a total, but {sums.both(row, ours)}. {_MISSED}")
            elif kind == _SURE and is_mispriced and not cells.has("failure_mode", "min_units"):
                cells.guesses.append(f"{where} was left out as a total, but {sums.both(row, ours, False)}. {_MISSED}")
            elif kind == _POSSIBLE and rated and may_be_chance and (label or row < len(cells) - 1):
                cells.guesses.append(_left_out([label or f"row {cells.row_number(row)}"]))
        elif rated and guessing and len(cells) > 1 and (_WHOLE.fullmatch(label.casefold()) or is_near):
            cells.guesses.append(
                f"{where} is counted as a part, since {sums.both(row, ours)}. If it describes the whole system, "
                "delete it."
            )
    if guessing and stage is not None and not skipped and not cells.has("failure_mode"):
        skipped = _unlabelled(cells, sums)
    cells.skip(skipped)


def _is_guessed(cells: Cells) -> bool:
    """Under the header `stage`, every name is taken at its word unless it is plainly 'Total'."""
    return not any(is_stated(cells.columns[at]) for at in cells.having("stage"))


def _counted(name: str, others: str) -> str:
    return f"'{name}' is counted as a part, but its failure figure is the sum of {others}. If it is a total, delete it."


def _left_out(names: list[str]) -> str:
    return (
        f"Left out as totals, since each equals the sum of the rows beside it: {quoted(names)}. "
        "If they are parts, rename the column of names 'stage'."
    )


def _kinds(cells: Cells, guessing: bool) -> dict[int, tuple[int, str]]:
    """The rows that may be totals: how sure that is, and the label that suggests it."""
    own, modes = cells.texts("stage"), cells.texts("failure_mode")
    others = [cells.texts(at) for at in range(len(cells.table.headers))]
    fine = [cells.texts(at) for at in cells.having("part", "description", "failure_mode")]
    groups = {text.casefold() for at in cells.having("group", "stage") for text in cells.texts(at)}
    rated = [cells.texts(at) for at in cells.having(*SOURCES)]
    named, kinds = cells.has("stage"), {}
    for row, name in enumerate(own):
        if name and not fine and not TOTAL_HINT.search(name.casefold()):  # nor can it then be one that might be
            continue
        spare = [texts[row] for texts in (fine if name else others) if texts[row] and not texts[row][0].isdigit()]
        blank = not any(texts[row] for texts in rated)
        for label in (name, *spare):
            if not label or not TOTAL_HINT.search(low := label.casefold()):
                continue
            rest = _STARTS_SO.fullmatch(low)
            only = re.fullmatch(rf"(?:\w+ )?{_WORD}\W*", low)
            if label != name and (name or modes[row]) and not only and not low.startswith("sub"):
                continue  # "Total loss of flow" is a failure mode
            if _SAYS_SO.fullmatch(low) or (
                rest and (rest[1] in groups or parse(rest[1]).meaning or _WHOLE.fullmatch(low))
            ):
                kinds[row] = _SURE if guessing or blank or re.fullmatch(rf"{_WORD}\W*", low) else _LIKELY, label
            elif (rest or _WHOLE.fullmatch(low)) and not modes[row]:
                kinds.setdefault(row, (_LIKELY, label))
        if named and row not in kinds and not modes[row] and (guessing or blank) and _MIGHT.fullmatch(name.casefold()):
            kinds[row] = _POSSIBLE, name
    return kinds


def _unlabelled(cells: Cells, sums: "_Sums") -> dict[int, str]:
    """Subtotals that nothing marks are found where they and their rows make up the whole table."""
    before, count = sums.running(np.ones(len(cells), bool)), len(cells)
    for leading in (True, False):
        totals, edge, costs_too = [], 0 if leading else count - 1, True
        while 0 <= edge < count:
            runs = (
                before[edge + 3 : edge + 500] - before[edge + 1]
                if leading
                else before[edge] - before[max(edge - 500, 0) : max(edge - 1, 0)][::-1]
            )
            if (found := sums.first_agreeing(edge, runs)) is None:
                break
            totals.append(edge)
            costs_too &= sums.agree(edge, runs[found], 0)[1]
            edge += (found + 3) * (1 if leading else -1)
        else:
            names = [cells.texts("stage")[row] for row in sorted(totals)]
            if len(totals) > 1 or (costs_too and count > 3):
                cells.guesses.append(_left_out(names))
                return dict.fromkeys(totals, "a total")
            if costs_too or count > 3 or sums.is_fine(totals[0]):
                cells.guesses.append(_counted(names[0], "all the others"))
    return {}


class _Sums:
    """Each numeric column in the form in which it adds: a mean life as a rate, a reliability as a loss."""

    def __init__(self, cells: Cells) -> None:
        kinds = (*SOURCES[:-3], "failures", *RESOURCES)
        self._cells, self._columns = cells, [at for at, column in enumerate(cells.columns) if column.kind in kinds]
        self._fails = np.array([cells.columns[at].kind in SOURCES for at in self._columns], bool)
        self._given = np.array([self._floats(at) for at in self._columns]).reshape(-1, len(cells)).T
        self._own = self._given.copy()
        with np.errstate(all="ignore"):
            for i, at in enumerate(self._columns):
                kind, x = cells.columns[at].kind, self._given[:, i]
                self._own[:, i] = (
                    1 / x if kind == "mtbf" else -np.log(x) if kind in ("reliability", "availability") else x
                )
            quantity, ratio = self._floats("quantity"), np.nan_to_num(self._floats("mode_ratio"), nan=1.0)
            if cells.has("failure_mode"):  # whose rows continue the item above
                starts = np.isfinite(quantity) | [bool(name) for name in cells.texts("stage")]
                quantity = quantity[np.maximum.accumulate(np.arange(len(cells)) * starts)]
            quantity = np.nan_to_num(quantity, nan=1.0)
            ratio = ratio / 100 if ratio.max(initial=0) > 1 else ratio
            weights = np.column_stack([np.ones(len(cells)), quantity, quantity * ratio])
            #: By row, column and weighting.
            self.terms = np.clip(np.nan_to_num(self._own[:, :, None] * weights[:, None, :], posinf=0), -1e200, 1e200)

    def running(self, counted: Bools) -> Floats:
        """The sums of the counted rows before each row, and of all."""
        return np.concatenate([0 * self.terms[:1], (self.terms * counted[:, None, None]).cumsum(axis=0)])

    def is_rated(self, row: int) -> bool:
        return bool((np.isfinite(self._own[row]) & self._fails).any())

    def is_fine(self, row: int) -> bool:
        """Whether a row's failure figure has too many digits to be a sum by chance, as 3 is of 1 and 2."""
        texts = (self._cells.texts(at)[row] for at, fails in zip(self._columns, self._fails, strict=True) if fails)
        return any(len(re.sub(r"(?i)e.*|\D", "", text).strip("0")) > 1 for text in texts)

    def is_priced(self, row: int) -> bool:
        return bool((np.isfinite(self._own[row]) & ~self._fails).any())

    def agree(self, row: int, total: Floats, slack: float) -> tuple[bool, bool]:
        """Whether a row's failure figure is this total, and whether its amount of some resource is."""
        close = self._close(row, total, slack)
        return bool(close[self._fails].any()), bool(close[~self._fails].any())

    def falls_short(self, row: int, total: Floats) -> bool:
        """Whether a row fails less often than the rows that it would sum up, as no total of a chain can."""
        return bool((self._own[row] < total[:, -1])[self._fails].any())

    def both(self, row: int, total: Floats, fails: bool = True) -> str:
        """A row's failure figure or its amount, beside the one that the rows give, in the unit of its column."""
        i = int(np.flatnonzero(np.isfinite(self._own[row]) & (self._fails == fails))[0])
        column = self._cells.columns[self._columns[i]]
        ours = float(total[i, 0 if column.meaning == DERIVED else -1 if fails else 1])
        if column.kind in ("mtbf", "reliability", "availability"):
            ours = math.exp(-ours) if column.kind != "mtbf" else 1 / ours if ours else math.inf
        unit = float(factor(column.kind, column.unit) or 1)
        stated, found = (format_figure(x / unit) for x in (self._given[row, i], ours))
        return f"its '{column.header}' of {stated} is not the sum of the rows that were read, which gives {found}"

    def first_agreeing(self, row: int, totals: Floats) -> int | None:
        found = np.flatnonzero(self._close(row, totals, 0)[:, self._fails].any(axis=1))
        return int(found[0]) if len(found) else None

    def _close(self, row: int, totals: Floats, slack: float) -> Bools:
        own = self._own[row]
        printed = np.array([rounding(self._cells.texts(at)[row]) for at in self._columns])
        with np.errstate(all="ignore"):
            chances = [self._cells.columns[at].kind in ("reliability", "availability") for at in self._columns]
            printed = np.where(chances, printed / own, printed)
            allowed = np.maximum(printed, slack) if slack else np.clip(printed, 1e-9, 5e-3)
            return (np.abs(totals / own[:, None] - 1) <= allowed[:, None]).any(axis=-1)

    def _floats(self, column: int | str) -> Floats:
        return np.array([float(x) if isinstance(x, Decimal) else math.nan for x in self._cells.values(column)])


def drop_headings(cells: Cells) -> None:
    """Such a row may also be a part whose figures are missing, so the layout must show that it is a heading."""
    if (stage := cells.at("stage")) is None or is_stated(cells.columns[stage]):
        return
    data = [cells.texts(at) for at, column in enumerate(cells.columns) if column.meaning not in (*NAMES, None, IGNORE)]
    own, others = cells.texts(stage), [cells.texts(at) for at in cells.having(*NAMES[1:], IGNORE)]
    bare = [row for row in range(len(cells) - 1) if data and not data[0][row] and not any(x[row] for x in data)]
    titles = {row: own[row] or next((x[row] for x in others if x[row]), "") for row in bare}
    titles = {row: title for row, title in titles.items() if title}
    if cells.has("failure_mode"):  # where an item may have a row to itself, above its modes
        titles = {row: title for row, title in titles.items() if own[row + 1] not in ("", title)}
    capitals_stand_out = any(name != name.upper() for name in own)
    unmarked = [
        title
        for row, title in titles.items()
        if own[row] and not title.endswith(":") and not (capitals_stand_out and title.isupper() and len(title) > 4)
    ]
    if not titles or (unmarked and (0 not in titles or len(titles) < 2)):
        return
    named = [title for row, title in titles.items() if own[row] and not title.endswith(":")]
    if named and (len(data) < 2 or 0 not in titles or any(row + 1 in titles and row for row in titles)):
        cells.guesses.append(
            f"Taken for headings, as they have no figures: {quoted(named)}. Fill in any that is a part."
        )
    groups, title = [], ""
    for row in range(len(cells)):
        groups.append(title := titles.get(row, title).rstrip(":"))
    cells.write(cells.add("group"), groups)
    cells.skip(dict.fromkeys(titles, "a heading"))
