"""A verification sheet's cells, rewritten until each row has λDU, λDD, λS, its votes and its intervals in hours."""

import re
from decimal import Decimal

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import BLANKS
from sparewise.files.meaning.vocabulary import parse, simplified
from sparewise.files.parts.safety.headers import safety_meaning
from sparewise.files.parts.stated import figures_apart
from sparewise.model.columns import AMOUNT, COUNT, OF_SAFETY, SHARE, factor
from sparewise.support.errors import InputError
from sparewise.support.formatting import as_with_column
from sparewise.support.numbers import spelt, written

#: What the devices of one channel have in common.
OF_A_CHANNEL = ("voting", "test_interval", "common_cause", "common_cause_detected", "test_coverage", "mttr", "min_hft")
_RATES = ("lambda_du", "lambda_dd", "lambda_d", "lambda_s", "lambda_sd", "lambda_su")
_A_VOTE = re.compile(r"(?i)(\d{1,2}) ?(?:oo|o|of|out[ -]of|/|v|aus) ?(\d{1,2}) ?(d?)")
_IN_WORDS = {"simplex": "1oo1", "single": "1oo1", "tmr": "2oo3"}
_MOST_UNITS, _MOST_CHOICES = 16, 20
_ZERO = Decimal(0)
_IMPLAUSIBLE = Decimal("0.01")  # failures an hour
_FEW = 200  # an interval up to this may as well be in years, months or days
_NOT_MODELLED = {
    r"partial[ _-]?(valve[ _-]?)?stroke|\bpv?st\b|partial (proof )?test": "Partial-stroke tests are",
    r"stagger": "Staggered tests are",
    r"high[ _-]?demand|\bpfh\b|continuous[ _-](mode|demand)": "High-demand and continuous mode are",
}
_DENIED = re.compile(r"(?i)\b(no|not|none|without|non)\b")
_NOTHING = frozenset(("no", "n", "none", "false", "0", "0%", "0.0"))


def refuse_other_modes(cells: Cells) -> None:
    """By a column's header, by a cell's words, or by a remark. A column that the user ignores does not count."""
    said = [(f"the file says '{remark[:60]}'", remark, "") for remark in cells.remarks if not _DENIED.search(remark)]
    for at, column in enumerate(cells.columns):
        filled = {text for text in cells.texts(at) if text not in BLANKS and text.casefold() not in _NOTHING}
        if not filled or (column.meaning == "ignore" and column.rank < 0):
            continue
        header = column.header.replace("_", " ")
        cure = f"Delete the column, or map it {as_with_column(column.header, 'ignore')}."
        said += [(f"there is a column '{column.header}'", header, cure)]
        said += [(f"column '{column.header}' says '{x[:60]}'", x, "") for x in sorted(filled) if not _DENIED.search(x)]
        if re.search(r"(?i)demand|\bmode\b", header) and _is_frequent(cells, at, filled):
            said.append((f"column '{column.header}' gives more than one demand a year", "high demand", ""))
    for where, text, cure in said:
        if what := next((what for words, what in _NOT_MODELLED.items() if re.search(words, text, re.IGNORECASE)), None):
            raise InputError(
                f"{what} not modelled, but {where}. The equations cover low-demand mode, with all units of a subsystem "
                f"tested fully and together. {cure}".strip()
            )


def _is_frequent(cells: Cells, at: int, filled: set[str]) -> bool:
    if any(simplified(text) in ("high", "continuous", "hd") for text in filled):
        return True
    unit = re.search(r"(?i)[(\[](.*)[)\]]|(per \w+|/ ?\w+)", cells.headers[at])
    scale = factor("failure_rate", (unit[1] or unit[2]) if unit else "per year")
    rates = [cell for text in filled if (cell := written(text)) and re.search("(?i)rate|freq|per|/", cells.headers[at])]
    return any(
        (x.point or x.comma or 0) * ((x.unit and factor("failure_rate", x.unit)) or scale or 0) * 8760 > 1.001
        for x in rates
    )


def apply_stated(cells: Cells) -> list[Decimal]:
    """A figure apart from the table, as in 'Proof test interval: 1 year', fills the blanks. Returns any stated PFD."""
    totals, used = [], set()
    for stated in figures_apart(cells):
        own = safety_meaning(re.sub(r"(?i)^(total|overall|sif|system|achieved) ", "", stated.label))
        meaning, unit = own or parse(stated.label)[:2]
        if meaning == "pfd":
            totals.append(Decimal(repr(stated.number)))
        elif meaning in OF_A_CHANNEL[1:] and (scale := factor(meaning, unit := stated.unit or unit)):
            at, number = cells.ensure(meaning), Decimal(repr(stated.number)) * scale
            if meaning == "test_interval" and not unit and number <= _FEW:
                raise InputError(f"The file states '{stated}' with no unit. Write it as in '1 year' or '8760 h'.")
            for row in (row for row, text in enumerate(cells.texts(at)) if text in BLANKS):
                cells.put(at, row, number)
            cells.notes.append(f"'{stated}' applies to each row that does not give its own.")
        else:
            continue
        used.add(stated.label)
    kept = [not any(label in cell for label in used for cell in row) for row in cells.asides]
    cells.footers = sum(kept[len(kept) - cells.footers :]) if cells.footers else 0
    cells.asides = [row for row, stays in zip(cells.asides, kept, strict=True) if stays]
    return totals


def settle(cells: Cells) -> None:
    _settle_rates(cells)
    _settle_votes(cells)
    _settle_intervals(cells)
    for at in cells.having(*{*OF_SAFETY, *OF_A_CHANNEL} - {"voting", "test_interval"}):
        cells.numbers(at)
    cells.raise_problems()
    cells.is_tidy = True


def _settle_rates(cells: Cells) -> None:
    rates = {name: cells.numbers(name, AMOUNT) for name in _RATES}
    for at in cells.having(*_RATES):
        column, values = cells.columns[at], rates[cells.columns[at].kind]
        for row in [row for row, rate in enumerate(values) if rate and rate >= _IMPLAUSIBLE][:1]:
            cure = f"State its unit in the header, as in '{column.header} (FIT)', or (FPMH) or (per year)"
            cells.fault(row, at, f"{values[row]} failures an hour is not plausible. {cure}")
    for row, coverage in enumerate(cells.numbers("diagnostic_coverage", SHARE)):
        undetected, detected, dangerous, safe, *halves = (rates[name][row] for name in _RATES)
        if dangerous is not None:
            if undetected is None and detected is None and coverage is None:
                cells.fault(row, "lambda_d", "needs a diagnostic coverage, or a λDU, beside it; write 0 for none")
                continue
            if undetected is None:
                undetected = dangerous - detected if detected is not None else dangerous * (1 - (coverage or _ZERO))
            if undetected > dangerous or undetected < 0:
                cells.fault(row, "lambda_d", "is less than one of its parts, λDU and λDD")
                continue
            detected = dangerous - undetected if detected is None else detected
            if abs(undetected + detected - dangerous) > dangerous / 50:
                cells.fault(row, "lambda_d", "is not the sum of λDU and λDD; mend one of the three")
        elif undetected is not None and detected is None and coverage and coverage < 1:
            detected = undetected * coverage / (1 - coverage)
        whole = (undetected or _ZERO) + (seen := detected or _ZERO)
        if coverage is not None and whole and abs(seen / whole - coverage) > Decimal("0.02"):
            cells.fault(row, "diagnostic_coverage", f"is not λDD / λD, which is {seen / whole:.0%}")
        if any(each is not None for each in halves):
            both = sum(filter(None, halves), _ZERO)
            if safe is not None and None not in halves and abs(safe - both) > safe / 50:
                cells.fault(row, "lambda_s", "is not the sum of λSD and λSU; mend one of the three")
            safe = both if safe is None else safe
        for name, rate in (("lambda_du", undetected), ("lambda_dd", detected), ("lambda_s", safe)):
            if rate != rates[name][row]:
                cells.put(cells.ensure(name), row, rate)
    for at in cells.having("lambda_d", "diagnostic_coverage", "lambda_sd", "lambda_su"):
        cells.spend(at)


def _settle_votes(cells: Cells) -> None:
    """From a column of votes, or else from k and the quantity, all of which are needed unless k says fewer."""
    source = cells.at("voting")
    if source is None and any(map(_A_VOTE.search, cells.texts("redundancy"))):
        source = cells.at("redundancy")
    needed, installed, settled = cells.numbers("k"), cells.numbers("quantity", COUNT), []
    for row, text in enumerate([""] * len(cells) if source is None else cells.texts(source)):
        k, n = needed[row], installed[row]
        counted = f"{k or n}oo{n or k}" if k or n else ""
        pieces = [
            _IN_WORDS.get(simplified(piece), piece) for piece in _pieces(counted if text in BLANKS else text, ",")
        ]
        found = [_A_VOTE.fullmatch(piece) for piece in pieces]
        place = source if text not in BLANKS else "quantity"
        if any(each and each[3] for each in found):
            cells.fault(
                row,
                place,
                f"'{text[:60]}' is not modelled: diagnostics that reconfigure the vote, as in 1oo2D, are not covered",
            )
        elif len(found) > _MOST_CHOICES or not all(x and 1 <= int(x[1]) <= int(x[2]) <= _MOST_UNITS for x in found):
            cells.fault(
                row,
                place,
                f"'{(text or counted)[:60]}' must be like 2oo3, of up to {_MOST_UNITS} units; part choices by ';'",
            )
        elif found and (first := found[0]) and (n not in (None, 1, int(first[2])) or k not in (None, int(first[1]))):
            cells.fault(row, "quantity" if n else "k", f"does not fit the vote {pieces[0]}; give each group a row")
        settled.append("; ".join(f"{int(x[1])}oo{int(x[2])}" for x in found if x) if all(found) else text)
    for at in {*cells.having("k", "quantity"), *[source] * (source is not None)} - {cells.at("voting"), None}:
        cells.spend(at)  # type: ignore[arg-type]
    if any(settled) or cells.has("voting"):
        cells.claim(at := cells.ensure("voting"))
        cells.write(at, settled)


def _settle_intervals(cells: Cells) -> None:
    if (at := cells.at("test_interval")) is None:
        return
    column, settled = cells.columns[at], []
    has_unit = bool(column.unit) or column.header == "test_interval"
    for row, (text, value) in enumerate(zip(cells.texts(at), cells.values(at), strict=True)):
        pieces = _pieces(text)
        if isinstance(value, Decimal):
            hours: list[Decimal | None] = [value]
        else:
            cellwise = [written(piece) for piece in pieces]
            last = (cellwise[-1].unit if cellwise and cellwise[-1] else "") or column.unit
            if column.unit and factor("mtbf", last) != factor(
                "mtbf", column.unit
            ):  # then a bare number may be in either
                cellwise = [each if each and each.unit else None for each in cellwise]
            scales = [each and not each.is_ambiguous and factor("mtbf", each.unit or last) for each in cellwise]
            hours = [
                (x.point or x.comma or 0) * scale if x and scale else None
                for x, scale in zip(cellwise, scales, strict=True)
            ]
        if len(hours) > _MOST_CHOICES or not all(each is not None and each > 0 for each in hours):
            cells.fault(row, at, f"'{text[:60]}' must be a time above 0, such as 8760 or 1 year; part choices by ';'")
        elif (
            hours
            and not has_unit
            and not cells.has_units(at)
            and not re.search(r"[^\W\de]", text)
            and min(filter(None, hours)) <= _FEW
        ):
            cells.fault(
                row, at, f"is {text} in years, months or hours? State it in the header, as in '{column.header} (years)'"
            )
        settled.append("; ".join(spelt(each) for each in hours if each))
    cells.raise_problems()
    if any(";" in text for text in settled):  # a column of numbers would keep its own unit
        cells.spend(at)
        at = cells.add("test_interval")
    else:
        for row, text in enumerate(settled):
            cells.values(at)[row] = Decimal(text) if text else None
    cells.claim(at)
    cells.write(at, settled)


def _pieces(text: str, also: str = "") -> list[str]:
    return [] if text in BLANKS else [piece.strip() for piece in re.split(rf"[;|{also}]| or ", text) if piece.strip()]


def votings_in(text: str) -> list[tuple[int, int]]:
    """Of a cell that is settled."""
    return [(int(k), int(n)) for k, n in (piece.split("oo") for piece in _pieces(text))] or [(1, 1)]


def hours_in(text: str) -> list[float]:
    return [float(piece) for piece in _pieces(text)]
