"""Indented lists. An assembly that is copied whole keeps its row. Any other multiplies its parts by its quantity."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import BLANKS, IGNORE, VOTING, count_an_outline
from sparewise.files.meaning.names import is_stated
from sparewise.files.meaning.vocabulary import DERIVED, simplified
from sparewise.files.parts.quantities import ALL_NEEDED
from sparewise.model.columns import RATES, SOURCES
from sparewise.support.formatting import as_with_column, listed, quoted
from sparewise.support.numbers import rounding, whole_numbers

#: For each row, the row that holds it.
Parents = list[int | None]

_OUTLINE = re.compile(r"[A-Za-z]{0,3}\d+(?:[.-]\d+)*\.?|[A-Z](?:\.\d+)*")
_LEVEL = re.compile(r"[.\s_+-]*(?:l|level ?)?(\d{1,3})(?:[.,]0+)?(?:e\+?0+)?", re.IGNORECASE)
_NUMBERED = re.compile(r"(\d+(?:\.\d+)*)\.?\s+(\S.*)")
_BULLETS = re.compile(r"(?:[-.>·•│├└─|+\\]\s*)*(?=\w)")
_DEPTHS = {
    "system": 0,
    "subsystem": 1,
    "assembly": 2,
    "equipment": 2,
    "subassembly": 3,
    "module": 3,
    "lru": 3,
    "sru": 4,
}
_DEPTHS |= {"component": 5, "part": 6}


def find_levels(cells: Cells) -> None:
    """Small numbers, or words such as Assembly and Part, are levels if every assembly is then its parts' sum."""
    stage, rates = cells.at("stage"), cells.having(*RATES, "mtbf")
    if stage is None or is_stated(cells.columns[stage]) or not rates or cells.has("level", "parent", "failure_mode"):
        return
    quantities = [value if isinstance(value, Decimal) else None for value in cells.values("quantity")]
    for at in cells.having(None):
        if not (depths := _possible_depths(cells.texts(at))):
            continue
        children = _children(_from_depths(depths) or [])
        telling = any(len(rows) > 1 and cells.values(rates[0])[row] for row, rows in children.items())
        if telling and not _not_sums(cells, sorted(children), children, quantities):
            cells.recast(at, "level")
            cells.guesses.append(
                f"Column '{cells.headers[at]}' was taken for the level of assembly, since the rates add up by it. "
                f"If that is wrong, map it {as_with_column(cells.headers[at], IGNORE)}."
            )
            return
        if telling and (named := [row for row in children if cells.texts(at)[row].casefold().endswith("assembly")]):
            cells.guesses.append(
                f"Column '{cells.headers[at]}' calls {quoted(cells.texts(stage)[row] for row in named)} an assembly, "
                "but it is counted beside the rows below it. If they are its parts, add a column of levels."
            )


def _possible_depths(texts: list[str]) -> list[int]:
    if depths := whole_numbers(texts, below=10):
        follow = depths[0] <= 1 and all(depths[0] <= below <= above + 1 for above, below in pairwise(depths))
        return depths if follow else []
    if not all(text.casefold() in _DEPTHS for text in texts):
        return []
    depths = [_DEPTHS[text.casefold()] for text in texts]
    return depths if depths[0] == min(depths) else []


def assemblies_of(cells: Cells) -> set[int]:
    """The rows that may hold others, at a first look that finds no fault."""
    parents = (
        _by_level(cells, check=False) or _named_parents(cells) or _outlined(cells) or _from_depths(_indents(cells)[0])
    )
    return set(_children(parents or []))


def flatten(cells: Cells, keep_copied: bool = True) -> int:
    """Keep the leaves and the assemblies that are copied whole, and return how many assemblies there were."""
    parents = _by_level(cells) or _by_parent(cells) or _outlined(cells) or _by_indent(cells)
    named = cells.texts("parent")
    for at in cells.having("level", "parent"):
        if parents is None and len(set(cells.texts(at)) - BLANKS) > 1:
            cells.guesses.append(
                f"Column '{cells.headers[at]}' does not say which rows hold others, so all are counted as parts. "
                f"If some are assemblies, write levels as 0, 1, 2; {_if_no_level(cells.headers[at])}."
            )
        cells.spend(at)
    if parents is None:
        return 0
    cells.labels = names = list(cells.texts("stage"))
    heads = _heads(cells, parents)
    children = _children(
        [None if parent is None or heads[row] != row else heads[parent] for row, parent in enumerate(parents)]
    )
    sources = [cells.texts(at) for at, column in enumerate(cells.columns) if column.kind in SOURCES]
    rated = {heads[row] for row in range(len(cells)) if any(texts[row] not in BLANKS for texts in sources)}
    roots = [row for row in range(len(cells)) if heads[row] == row and parents[row] is None]
    downwards = _downwards(children, roots)
    holders: set[int] = set()  # the rows whose failure figures come from below
    for row in reversed(downwards):
        if any(child in holders or child in rated for child in children.get(row, ())):
            holders.add(row)
    quantities = cells.numbers("quantity")
    copied = {row for row in holders if quantities[row] != 0 and _is_copied(cells, row)}
    if not keep_copied:
        _refuse_spare_copies(cells, copied, quantities)
        copied = set()
    _check_assemblies(cells, [row for row in downwards if row in holders], children, quantities, copied)
    _hand_down(cells, [(row, child) for row in downwards if row in holders for child in children[row]])
    times, inside, groups = dict[int, Decimal](), set[int](), [""] * len(cells)
    for row in downwards:
        for child in children.get(row, ()):
            times[child], groups[child] = times.get(row, Decimal(1)) * _or_one(quantities[row]), names[row]
            if row in copied and times.get(row) != 0:
                times[child], groups[child], cells.holders[cells.origins[child]] = Decimal(1), "", cells.origins[row]
            elif cells.origins[row] in cells.holders:
                cells.holders[cells.origins[child]] = cells.holders[cells.origins[row]]
            if row in inside or (row in rated and row not in holders):
                inside.add(child)
    copied = {row for row in copied if times.get(row) != 0}
    cells.copied = {cells.origins[row] for row in copied}
    for row, head in enumerate(heads) if copied else ():
        if cells.origins[head] in cells.holders:
            cells.holders[cells.origins[row]] = cells.holders[cells.origins[head]]
    for row in sorted(row for row in copied if times.get(row, 1) != 1):
        words = f"cannot be copied within {times.pop(row)} separate assemblies; give the assembly above it a k as well"
        cells.fault(row, None, words)
    _clear_own_figures(cells, sorted(copied))
    if copied and len(tops := {named[row] if named[row] not in BLANKS else "" for row in roots}) > 1:
        cells.guesses.append(
            f"The parent {quoted(sorted(tops - {''}))} is no row of the table, so what names it is in no assembly. "
            "Check its spelling, or leave it blank."
        )
    dropped = {
        row: "an assembly of other rows" for row in range(len(cells)) if heads[row] in holders and row not in copied
    }
    dropped |= {
        row: "a piece of an assembly that has its own figures" for row in range(len(cells)) if heads[row] in inside
    }
    _multiply(cells, {row: times.get(heads[row], Decimal(1)) for row in range(len(cells)) if row not in dropped}, heads)
    if holders != copied or not copied:
        cells.write(cells.add("group"), [groups[head] for head in heads])
    cells.skip(dropped)
    return len(holders)


def _is_copied(cells: Cells, row: int) -> bool:
    """Whether an assembly's row speaks of its copies."""
    words = [cells.texts(name)[row] for name in ("voting", "redundancy")]
    counts = [cells.texts(name)[row] for name in ("k", "max_units", "locked_units", "crews")]
    return (
        any(text not in BLANKS and simplified(text) not in ALL_NEEDED for text in words)
        or any(text not in BLANKS for text in counts)
        or cells.values("min_units")[row] not in (None, 1)
    )


def _refuse_spare_copies(cells: Cells, copied: set[int], quantities: Sequence[Decimal | None]) -> None:
    for row in sorted(copied):
        counts = {cells.values(name)[row] for name in ("k", "min_units")} - {None, _or_one(quantities[row])}
        words = [cells.texts(name)[row] for name in ("voting", "redundancy")]
        if counts or any(VOTING.search(text) or simplified(text) not in ("", "active", *ALL_NEEDED) for text in words):
            said = "a stock of spares is not modelled for a redundant assembly; give only the quantity that runs"
            cells.fault(row, None, said)
    cells.raise_problems()


def _clear_own_figures(cells: Cells, copied: list[int]) -> None:
    """A copy fails, and is mended, by its parts. Its own rate has been checked against theirs."""
    checked = cells.having(*RATES, "mtbf")[:1] + cells.having("duty_cycle", "life_limit", DERIVED)
    others = ("mttr", "operating_hours", "weibull_shape", "gamma_shape", "error_factor", "units", "rate_factor")
    for at in dict.fromkeys([*checked, *cells.having(*SOURCES, *others, "mode_ratio")]) if copied else ():
        given = [row for row in copied if cells.texts(at)[row] not in BLANKS]
        if given and (at not in checked or (cells.has("failure_mode") and cells.columns[at].kind in SOURCES)):
            cells.guesses.append(
                f"Column '{cells.headers[at]}' is not used for assembly {quoted(cells.labels[row] for row in given)}, "
                "whose figures come from its parts. Give it for those, or give whatever else can fail a row of its own."
            )
        for row in given:
            cells.put(at, row, None)


def _if_no_level(header: str) -> str:
    return f"if this is no level of assembly, map it {as_with_column(header, IGNORE)}"


def _hand_down(cells: Cells, links: list[tuple[int, int]]) -> None:
    """A part runs no more, and lasts no longer, than its assembly."""
    for at in cells.having("duty_cycle", "life_limit"):
        for row, child in links:
            limit, own = cells.values(at)[row], cells.values(at)[child]
            if isinstance(limit, Decimal) and (own is None or (isinstance(own, Decimal) and own > limit)):
                cells.copy(at, row, child)


def _or_one(quantity: Decimal | None) -> Decimal:
    return Decimal(1) if quantity is None else quantity


def _children(parents: Parents) -> dict[int, list[int]]:
    children: dict[int, list[int]] = {}
    for row, parent in enumerate(parents):
        if parent is not None:
            children.setdefault(parent, []).append(row)
    return children


def _downwards(children: dict[int, list[int]], roots: list[int]) -> list[int]:
    order = list(roots)
    for row in order:
        order += children.get(row, ())
    return order


def _heads(cells: Cells, parents: Parents) -> list[int]:
    """The first row of each row's item. Only failure modes give an item more than one."""
    heads, names = list(range(len(cells))), cells.texts("stage")
    for row in range(1, len(cells)) if cells.has("failure_mode") else ():
        head = heads[row - 1]
        if not names[row] or (names[row] == names[head] and parents[row] in (parents[head], head)):
            heads[row] = head
    return heads


def _multiply(cells: Cells, times: dict[int, Decimal], heads: list[int]) -> None:
    if all(count == 1 for count in times.values()):
        return
    at, own = cells.ensure("quantity"), cells.numbers("quantity")
    totals = [
        each for each in cells.having(DERIVED) if cells.columns[each].of != "quantity" and cells.columns[each].rank >= 0
    ]
    for row, count in ((row, count) for row, count in times.items() if count != 1):
        for name in ("k", "min_units", "max_units", "locked_units", "voting"):
            if cells.texts(name)[row] not in BLANKS and count:
                cells.fault(row, name, f"cannot apply to {count} separate assemblies; list each of them on its own")
        if own[row] is not None or (heads[row] == row and cells.texts(at)[row] in BLANKS):
            cells.put(at, row, _or_one(own[row]) * count)
        for total in totals:
            if isinstance(value := cells.values(total)[row], Decimal) and count:
                if not cells.has(cells.columns[total].kind):  # or else it is only checked, and may be of either kind
                    cells.put(total, row, value / count if cells.columns[total].of == "mtbf" else value * count)
                else:
                    cells.put(total, row, None)


def _check_assemblies(
    cells: Cells,
    holders: list[int],
    children: dict[int, list[int]],
    quantities: Sequence[Decimal | None],
    copied: set[int],
) -> None:
    """An assembly's own figure should be the sum of its parts'."""
    _check_costs(cells, [row for row in holders if row not in copied], children, quantities)
    odd = [] if cells.has("failure_mode") else _not_sums(cells, holders, children, quantities)
    if odd:
        cells.guesses.append(
            f"The failure figure of assembly {quoted(cells.labels[row] for row in odd)} is not the sum of its parts'. "
            "Only the parts are counted; give whatever else can fail a row of its own."
        )


def _check_costs(
    cells: Cells, holders: list[int], children: dict[int, list[int]], quantities: Sequence[Decimal | None]
) -> None:
    """Only the parts are paid for, so a housing or the labour of assembly would be lost."""
    costs, dearer = [x if isinstance(x, Decimal) else None for x in cells.values("cost")], []
    for row in reversed(holders):
        own = [costs[child] for child in children[row]]
        total = sum((cost or 0) * _or_one(quantities[child]) for cost, child in zip(own, children[row], strict=True))
        if (stated := costs[row]) and None not in own and stated > total * Decimal("1.01"):
            dearer.append(f"'{cells.labels[row]}' costs {stated:,f}, and its parts cost {total:,f}")
        costs[row] = stated or (None if None in own else Decimal(total))
    if dearer:
        cells.guesses.append(
            f"Assembly {listed(dearer[::-1], 3)}. Only the parts are counted; give the rest a row of its own."
        )


def _not_sums(
    cells: Cells, holders: list[int], children: dict[int, list[int]], quantities: Sequence[Decimal | None]
) -> list[int]:
    if not (columns := cells.having(*RATES, "mtbf")):
        return []
    at, odd = columns[0], []
    rates = [float(x) if isinstance(x, Decimal) and x > 0 else None for x in cells.values(at)]
    rates = [rate and 1 / rate for rate in rates] if cells.columns[at].meaning == "mtbf" else rates
    for row in reversed(holders):
        total = sum((rates[child] or 0) * float(_or_one(quantities[child])) for child in children[row])
        slack = max(rounding(cells.texts(at)[row]), 0.01)
        stated, rates[row] = rates[row], total
        if stated and not any(
            abs(total * times / stated - 1) <= slack for times in (1, float(_or_one(quantities[row])))
        ):
            odd.append(row)
    return odd[::-1]


def _from_depths(depths: Sequence[int | None]) -> Parents | None:
    """A row with no depth is beside the one before it."""
    parents: Parents = []
    open_rows: list[tuple[int, int]] = []
    for row, depth in enumerate(depths):
        while depth is not None and open_rows and open_rows[-1][0] >= depth:
            open_rows.pop()
        parents.append(parents[-1] if depth is None and parents else open_rows[-1][1] if open_rows else None)
        open_rows += [] if depth is None else [(depth, row)]
    return parents if any(parent is not None for parent in parents) else None


def _by_level(cells: Cells, check: bool = True) -> Parents | None:
    if (at := cells.at("level")) is None:
        return None
    texts = cells.texts(at)
    if any(re.fullmatch(r"\d+(\.\d+)*\.0*[1-9]\d*", text) for text in texts):
        return _by_outline(texts)
    found = [_LEVEL.fullmatch(text) for text in texts]
    depths = [
        int(match[1]) if match else len(text) if set(text) == {"."} else _DEPTHS.get(simplified(text))
        for match, text in zip(found, texts, strict=True)
    ]
    known = [depth for depth in depths if depth is not None]
    if not known or not check:
        return _from_depths(depths)
    cure = _if_no_level(cells.headers[at])
    last, numeric = known[0], any(found)
    for row, depth in enumerate(depths):
        if depth is None and (texts[row] or cells.texts("stage")[row]):
            cells.fault(row, at, f"needs a level, such as 2; {cure}")
        elif depth is not None and (depth < known[0] or (numeric and depth > last + 1)):
            cells.fault(
                row,
                at,
                f"level {texts[row]} does not follow from the rows above, and an assembly must come before its parts; "
                f"{cure}",
            )
        last = last if depth is None else depth
    cells.raise_problems()
    return _from_depths(depths)


def _named_parents(cells: Cells) -> Parents | None:
    if (at := cells.at("parent")) is None:
        return None
    wanted = [text.casefold() for text in cells.texts(at)]
    keys = [
        [text.casefold() for text in cells.texts(each)] for each in cells.having("stage", "number", "reference", IGNORE)
    ]
    key = max(keys, key=lambda texts: len(set(texts) & set(wanted) - BLANKS), default=[])
    first, latest, parents = {name: row for row, name in reversed(list(enumerate(key)))}, dict[str, int](), Parents()
    for row, (name, parent) in enumerate(zip(key, wanted, strict=False)):
        parents.append(None if parent in BLANKS else latest.get(parent, first.get(parent)))
        latest[name] = row
    return parents if any(parent is not None for parent in parents) else None


def _by_parent(cells: Cells) -> Parents | None:
    """Where no row is the parent that is named, the column only says where an item belongs."""
    if (parents := _named_parents(cells)) is None:
        for at in cells.having("parent"):
            cells.recast(at, "group")
        return None
    reached = set(_downwards(_children(parents), [row for row, holder in enumerate(parents) if holder is None]))
    for row in set(range(len(cells))) - reached:
        cells.fault(row, "parent", "leads round in a circle, and never to the top assembly")
    cells.raise_problems()
    return parents


def _outlined(cells: Cells) -> Parents | None:
    """By numbers such as 1, 1.1 and 1.2, in a column of their own or before the names."""
    stage = cells.at("stage")
    if stage is not None and is_stated(cells.columns[stage]):
        return None
    candidates = [cells.texts(at) for at in cells.having("number", "reference", "stage")]
    dashed = ([text.replace("-", ".") for text in texts] for texts in candidates if texts[:1] == ["1"])
    candidates += list(filter(count_an_outline, dashed))
    if _NUMBERED.match(cells.texts("stage")[0]):
        candidates.append([found[1] if (found := _NUMBERED.match(name)) else name for name in cells.texts("stage")])
    outlines = (
        texts for texts in candidates if "." in "".join(texts) and all(map(_OUTLINE.fullmatch, filter(None, texts)))
    )
    return next(filter(None, map(_by_outline, outlines)), None)


def _by_outline(texts: list[str]) -> Parents | None:
    keys = [tuple(re.sub(r"(\.0+)*\.?$", "", text).split(".")) for text in texts]
    rows = {key: row for row, key in reversed(list(enumerate(keys))) if key != ("",)}
    top = rows.get(("0",))
    parents = [
        next(
            (rows[key[:size]] for size in range(len(key) - 1, 0, -1) if key[:size] in rows),
            None if key == ("0",) else top,
        )
        for key in keys
    ]
    return parents if any(parent is not None for parent in parents) else None


def _indents(cells: Cells) -> tuple[list[int], list[str]]:
    """How far each name is set in, by spaces or by marks, and the name without them."""
    if (at := cells.at("stage")) is None or is_stated(cells.columns[at]):
        return [], []
    names = cells.texts(at)
    marks = [len(found[0]) if not name[:1].isalnum() and (found := _BULLETS.match(name)) else 0 for name in names]
    depths = [
        cells.table.indents.get((origin, at), 0) + mark for origin, mark in zip(cells.origins, marks, strict=True)
    ]
    return depths, [name[mark:] for name, mark in zip(names, marks, strict=True)]


def _by_indent(cells: Cells) -> Parents | None:
    """Spaces can be an accident, so the figures must bear the indents out, or else there is a warning."""
    depths, names = _indents(cells)
    if not (parents := _from_depths([depth if name else None for depth, name in zip(depths, names, strict=True)])):
        return None
    children = _children(parents)
    quantities = [x if isinstance(x, Decimal) else None for x in cells.values("quantity")]
    odd = _not_sums(cells, sorted(children), children, quantities)
    chances = [row for row in children for name in SOURCES[:4] if cells.texts(name)[row]]
    if odd or chances:
        if any(len(rows) > 1 for rows in children.values()):
            cells.guesses.append(
                f"The rows below {quoted(names[row] for row in odd or chances)} are indented, but do not add up to it, "
                f"so "
                "all are counted as parts. If it is their assembly, add a level column or delete its row."
            )
        return None
    cells.write(cells.ensure("stage"), names)
    return parents
