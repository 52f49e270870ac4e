"""How many units of each row are installed, and how many of them are needed."""

import math
import re
from decimal import Decimal

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import BLANKS, IN_WORDS, VOTING
from sparewise.files.meaning.names import is_stated
from sparewise.files.meaning.vocabulary import DERIVED, simplified
from sparewise.model.columns import CHANCES
from sparewise.support.formatting import as_with_column
from sparewise.support.numbers import whole_numbers

_IN_WORDS = {"simplex": "1oo1", "single": "1oo1", "duplex": "1oo2", "dual": "1oo2", "tmr": "2oo3"}
_COUNTS = ("n", "number", "numberof", "num", "amount", "nos")
_SETS = re.compile(r"(?i)([23]) ?(?:\(n ?\+ ?(\d)\)|n(?: ?\+ ?(\d))?)")
_ROLE = re.compile(r"(\d+)? ?(?:(duty|assist|working|running|[dw])|(stand-?by|spare|s))")
ALL_NEEDED = ("series", "none", "no", "nonredundant", "n")


def find_quantities(cells: Cells) -> None:
    """A column that stands for the quantity, in a table with no other."""
    if cells.has("quantity"):
        return
    totals = [at for at in cells.having(DERIVED) if cells.columns[at].of == "quantity"]
    if totals and not cells.has("level", "parent"):
        cells.recast(totals[0], "quantity")
        cells.notes.append(f"Column '{cells.headers[totals[0]]}' is read as quantity.")
    stage = cells.at("stage")
    if stage is None or is_stated(cells.columns[stage]) or cells.has("quantity"):
        return
    if (at := cells.at("units")) is not None and cells.columns[at].rank >= 0:
        _settle_units(cells, at)
    elif not cells.has("k", "failure_mode", "failures"):
        for at in [at for at in cells.having(None, "number") if _may_count(cells, at)][:1]:
            _guess(cells, at, "the quantity installed, all needed", "ignore")
            cells.recast(at, "quantity")


def _settle_units(cells: Cells, at: int) -> None:
    """A table of a stage's figures by its units has several rows for the stage."""
    names = cells.texts("stage")
    if (len(set(names)) == len(names) or cells.has("failure_mode")) and set(cells.values(at)) - {None, 1}:
        if cells.has(*CHANCES):
            _guess(cells, at, "a whole stage's figures with that many units", "quantity")
        else:
            _guess(cells, at, "the quantity installed, all needed", "units")
            cells.recast(at, "population" if cells.has("failures") else "quantity")


def _may_count(cells: Cells, at: int) -> bool:
    """Whether a column such as N holds small whole numbers that do not number the rows."""
    if simplified(cells.headers[at]) not in _COUNTS or not (numbers := whole_numbers(cells.texts(at), below=1000)):
        return False
    return max(numbers) > 1 and numbers != sorted(set(numbers))


def _guess(cells: Cells, at: int, taken: str, other: str) -> None:
    header = cells.headers[at]
    cells.guesses.append(
        f"Column '{header}' was taken to give {taken}. If that is wrong, map it {as_with_column(header, other)}."
    )


def read_voting(cells: Cells) -> None:
    """Turn 2oo3, N+1 or 3 x 50%, in a column of its own or under redundancy, into k and quantity."""
    for at in cells.having("voting", "redundancy"):
        own, left = cells.columns[at].meaning == "voting", []
        for row, text in enumerate(cells.texts(at)):
            text = _in_numbers(cells, row, text)
            found = VOTING.search(_IN_WORDS.get(simplified(text), text))
            rest = "" if simplified(text) in (*_IN_WORDS, *ALL_NEEDED) else VOTING.sub("", text).strip(" ,()")
            if found:
                _vote(cells, row, at, found)
            if own and text not in BLANKS and rest:
                if simplified(rest) in ("standby", "coldstandby", "cold", "active", "hot", "hotstandby") and found:
                    kinds = cells.texts(redundancy := cells.ensure("redundancy"))
                    cells.write(redundancy, [*kinds[:row], rest, *kinds[row + 1 :]])
                else:
                    cells.fault(row, at, f"'{text[:60]}' must be like 2oo3, 1 of 2, N+1, 2N, duty/standby or 3 x 50%")
            left.append(text if text in BLANKS or (rest and not found) else rest)
        cells.write(at, left)
        if own:
            cells.spend(at)


def _in_numbers(cells: Cells, row: int, text: str) -> str:
    """2N as '2 of 4', and Duty/Standby as '1 of 2 standby'. Anything else comes back as it is."""
    installed = cells.values("quantity")[row]
    total = int(installed) if isinstance(installed, Decimal) else None
    if sets := _SETS.fullmatch(re.sub(r"(?i)^n ?\+ ?n$", "2N", text)):
        times, inside, extra = int(sets[1]), int(sets[2] or 0), int(sets[3] or 0)
        each, over = divmod((times * (1 + inside) + extra if total is None else total) - extra, times)
        if over or (needed := each - inside) < 1:
            cells.fault(row, "quantity", f"{total} units cannot be arranged as {text}; give all that are installed")
            return ""
        if total is None or needed > 1:
            said = f"was taken as any {needed} of {times * each + extra} units"
            cure = "Give the quantity installed" if total is None else "If they form separate sides, give a structure"
            cells.guesses.append(f"{text} for '{cells.labels[row]}' {said}. {cure}.")
        return f"{needed} of {times * each + extra}"
    roles = [_ROLE.fullmatch(piece.strip()) for piece in re.split(r"[/+,&]| and |(?<=[a-z])-(?!by)", text.casefold())]
    if not IN_WORDS.search(text) or len(roles) < 2 or not all(roles):
        return text
    needed, spare = (sum(int(role[1] or 1) for role in roles if role and role[group]) for group in (2, 3))
    if total and total > needed + spare and not any(map(str.isdigit, text)):
        cells.fault(row, "quantity", f"'{text}' does not say how many of the {total} are needed; write it as N+1")
        return ""
    return f"{needed} of {needed + spare} standby"


def _vote(cells: Cells, row: int, column: int, found: re.Match[str]) -> None:
    installed = cells.values("quantity")[row]
    if found[1]:
        needed, total = Decimal(found[1]), Decimal(found[2])
    elif found[5]:  # each unit's share of the duty, of which 33% means a third
        needed, total = Decimal(max(math.ceil(100 / float(found[6]) - 0.04), 1)), Decimal(found[5])
    elif found[3].isdigit():
        needed, total = Decimal(found[3]), Decimal(found[3]) + Decimal(found[4])
    elif isinstance(installed, Decimal):
        needed, total = installed - Decimal(found[4]), installed
    else:
        return cells.fault(row, column, f"'{found[0]}' needs the quantity installed beside it")
    if not 1 <= needed <= total:
        return cells.fault(row, column, f"'{found[0]}' must need at least one unit, and no more than are installed")
    if needed == total == 1 and installed is not None:  # each of them stands alone
        return None
    for name, number in (("quantity", total), ("k", needed)):
        if cells.values(name)[row] not in (None, number):
            cells.fault(row, column, f"'{found[0]}' disagrees with '{cells.header(name)}'; give each such group a row")
        else:
            cells.put(cells.ensure(name), row, number)
    return None


def drop_absent(cells: Cells) -> None:
    if cells.has("quantity"):
        cells.skip(
            {row: "not installed, its quantity being 0" for row, n in enumerate(cells.numbers("quantity")) if n == 0},
            summaries=False,
        )
        cells.require_rows()
