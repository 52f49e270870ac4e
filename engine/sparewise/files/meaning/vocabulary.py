"""What a column's header means."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from sparewise.model import columns
from sparewise.model.columns import FIELDS, FRACTIONS, LIKE_RATES, RATES, RESOURCES, SOURCES, TIMES, WORDS, factor
from sparewise.support.units import plain_powers

#: Figures that are worked out from another column: times the quantity, for one mode, or one class of IEC 61508.
DERIVED, MODE_RATE, RATE_CLASS = "derived", "mode_rate", "rate_class"
EXACT, LOOSE, BASIC = range(3)

#: Words beside a numeric column's name that change nothing, that make it a basis for factors, or a product of others.
_PLAIN_WORDS = (
    "unit each ea per part component item single one piece lru equipment device of the predicted estimated est assumed "
    "expected observed average avg constant nominal typical calculated vendor quoted purchase list value data "
    "std standard net mean field confirmed reported recorded demonstrated"
)
#: These give a duty cycle if their unit is a share of the time, such as % or hours per day.
_IN_USE_WORDS = "usage, use, on time, time on, operating, operation, running, active time, time operating"
#: These give the MTTR in a table with no plainer column for it.
_TIMES_DOWN_WORDS = (
    "outage duration, outage time, restoration time, time to restore, time to recovery, time to repair, "
    "repair duration, active repair time, mean down time, downtime per failure, hours down per failure, mct, "
    "corrective maintenance time"
)
_BASIC_WORDS = "base basic generic"
_DERIVED_WORDS = (
    "total tot extended ext line sum subtotal cumulative cum accumulated aggregated aggregate x qty quantity n"
)

_BRACKET = re.compile(r"[(\[]((?:[^()\[\]]|[(\[][^()\[\]]*[)\]])*)[)\]]")
_CONDITION = re.compile(r"(?:@|\bat\b)?\s*-?\d+\s*(?:°|deg)\s*[cf]\b|(?:@|\bat\b)\s*-?\d+\s*c\b", re.IGNORECASE)
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_LIKE_A_UNIT = re.compile(r"(per|in)\b|[/%]|[x×*] ?\d|10", re.IGNORECASE)
_PLAIN, _BASIC, _DERIVED = (frozenset(words.split()) for words in (_PLAIN_WORDS, _BASIC_WORDS, _DERIVED_WORDS))
_NOT_INSTALLED = re.compile("spare|stock|hand|order|min|max|fail|buy|purchas|avail|break|pack|reel|standby|redund")
_PER_SYSTEM = re.compile(
    r"(?:number|numberof|no|nr|units|count|pcs|items)(?:per|in)"
    r"(?:system|assembly|assy|unit|set|shipset|board|aircraft|vehicle|train|machine)"
)
_A_MODE = re.compile(
    r"(?:component|item|part|functional|hardware)?(?:failure|fault)(?:modes?(?:causes?)?)?"
    r"(?:name|description|mechanism)?|mode(?:name|description)"
)
_RECORDED, _DATES = ("failures", "operating_hours"), re.compile(r"(?:19\d\d|20(?!00)\d\d)(?: ?[-–] ?\d{2,4})?")
_PERIODS = {"annual": "year", "annualised": "year", "annualized": "year", "yearly": "year", "monthly": "month"}
_PERIODS |= {"weekly": "week", "daily": "day", "hourly": "hour"}
_A_FIGURE = re.compile(r"[\d.,]+(?:[eE][-+]?\d+)?")
_MULTIPLIED = re.compile(r"(?i)\d|^(k|thousand|million)")
_CLASS = re.compile(r"(?:λ|lambda)(?:s|d|sd|su|dd|du|ne|safe|dangerous)")


class Header(NamedTuple):
    meaning: str | None
    unit: str = ""
    of: str | None = None  #: the meaning that a derived column, or a column of units, belongs to
    rank: int = EXACT  #: of two headers with one meaning, the lower is taken


def simplified(header: str) -> str:
    """A header without case, spacing, a bracket that touches it, or the number that tells repeats apart."""
    return re.sub(r"[(\[].*[)\]]|#\d+$|[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


def words_of(header: str) -> list[str]:
    """A header's words in lower case, however they are parted: 'unit_cost', 'Unit cost' or 'UnitCost'."""
    return re.findall(r"[^\W_]+", _HUMP.sub(" ", header).casefold())


def _spellings(names: str) -> frozenset[str]:
    return frozenset(simplified(name) for name in names.split(",") if name)


_MEANING_OF = {  # files/parts/safety/headers.py has the headers that only a verification sheet has
    name: meaning
    for meaning, field in FIELDS.items()
    if not field.safety
    for name in _spellings(f"{meaning},{field.also}")
}
HOLDERS, CHOICES = _spellings(columns.HOLDERS), _spellings(columns.CHOICES)
_IN_USE, _TIMES_DOWN = _spellings(_IN_USE_WORDS), _spellings(_TIMES_DOWN_WORDS)
_HOURS_A_FAILURE = re.compile(r"(?:h|hrs?|hours?) ?(?:/|per) ?(?:f|failure|outage)", re.IGNORECASE)


@lru_cache(maxsize=8192)
def parse(header: str) -> Header:
    """The meaning and the unit, which is in brackets or else ends the header, as in 'MTBF years' or 'cost_usd'."""
    if len(header) > 100:
        return Header(None)
    header = _CONDITION.sub(" ", plain_powers(re.sub(r" #\d+$", "", header.strip())))
    if (found := _parsed(header)).meaning is None and (parted := _HUMP.sub(" ", header)) != header:
        found = _parsed(parted)
    if found.meaning is None and "=" in header:
        return _of_a_formula(*header.split("=", 1))
    rates = [term for term in re.split(r"[×*·]", header) if re.match(r"\s*λ", term) and term != header]
    if found.meaning is None and rates and (product := _of_a_formula("λ", header)).meaning == DERIVED:
        return product  # a product with no name, as in 'N·λg·πQ'
    return found


def _of_a_formula(name: str, formula: str) -> Header:
    """As in 'λp = Qty × λb × πE', which is a total because it has the quantity in it."""
    found, terms = _parsed(name.strip()), re.split(r"[×*·]| x ", _BRACKET.sub(" ", formula))
    if found.meaning not in (*RATES, *RESOURCES, "mtbf", "reliability", DERIVED):
        return Header(None)
    if any(_MEANING_OF.get(simplified(term)) == "quantity" or simplified(term) in ("n", "q") for term in terms):
        found = found if found.meaning in ("reliability", DERIVED) else Header(DERIVED, found.unit, found.meaning)
    units = [aside for aside in _BRACKET.findall(formula) if factor(found.of or found.meaning or "", aside)]
    return found._replace(unit=found.unit or next(iter(units), ""))


def _parsed(header: str) -> Header:
    asides = [aside.strip() for inside in _BRACKET.findall(header) for aside in re.split(r"[;,](?!\d)", inside)]
    rest = re.sub(r"^(#|%)\s*(?:of\b)?\s*(.+)", _sign_first, _BRACKET.sub(" ", header).strip())
    if rest == "#":
        return Header("number")
    for cut in reversed([gap.start() for gap in re.finditer(r"[\s_,/%×]", rest)] + [len(rest)]):
        core, tail = rest[:cut], rest[cut:].replace("_", " ").strip(" ,")
        if re.search(r"%|\bppm$", core.casefold()) or (tail and core.casefold().rstrip().endswith((" per", "/", " x"))):
            continue
        in_hours = re.search(r"(?i)(hours|hrs)\b", core.replace("_", " ")) and not _MULTIPLIED.search(tail)
        if in_hours and factor("mtbf", tail) not in (None, 1):  # 'Operating hours month' are not in months
            return Header(None)
        if (found := _named(core)).meaning and (found := _with_units(found, tail, asides)).meaning:
            return found
    inner = [found for aside in asides if (found := _named(aside)).meaning in ("fit", "fpmh", "mtbf")]
    return (
        inner[0]._replace(rank=LOOSE) if len(asides) == len(inner) == 1 and "fail" in rest.casefold() else Header(None)
    )


def _sign_first(found: re.Match[str]) -> str:
    return f"{found[2]} %" if found[1] == "%" else f"number of {found[2]}"


def _named(core: str) -> Header:
    name, words = simplified(core), re.findall(r"[^\W_]+", core.casefold())
    if name in _MEANING_OF:
        return Header(_MEANING_OF[name])
    if name in _IN_USE:
        return Header("duty_cycle", of="needs a unit", rank=LOOSE)
    if name in _TIMES_DOWN or re.sub("^(mean|average|avg)", "", name) in _TIMES_DOWN:
        return Header("mttr", rank=LOOSE)
    if _PER_SYSTEM.fullmatch(name):
        return Header("quantity", rank=LOOSE)
    if _A_MODE.fullmatch(name):
        return Header("failure_mode", rank=LOOSE)
    if _CLASS.fullmatch(name):
        return Header(RATE_CLASS, of="failure_rate")
    if re.fullmatch(r"(π|pi[\s_])\s*[a-z]{1,2}|pi[qelt]|[a-z. ]+ π_?[a-z]{1,2}", core.strip().casefold()):
        return Header("rate_factor")
    if name in ("λb", "λg", "λ0", "λref", "lambdab", "lambdag", "baserate", "basicrate", "genericrate"):
        return Header("failure_rate", rank=BASIC)
    if name in ("afr", "annualfailurerate", "annualisedfailurerate", "annualizedfailurerate"):
        return Header("failure_rate", "per year")
    if years := re.fullmatch(
        r"(?:total)?(?:operating|service|unit|device|drive|component)(years|days)|(years)inservice", name
    ):
        return Header("operating_hours", years[1] or years[2])
    if re.fullmatch(r"(outage|fault|breakdown|interruption)?(rate|frequency)", name):
        return Header("failure_rate", of="needs a unit", rank=LOOSE)
    if periods := [word for word in words if word in _PERIODS]:  # as in 'Average annual failure rate'
        rest = _named(" ".join(word for word in words if word != periods[0]))
        if rest.meaning == "failure_rate" and not rest.unit and not rest.of:
            return Header("failure_rate", f"per {_PERIODS[periods[0]]}", rank=LOOSE)
    if words[-1:] in (["unit"], ["units"]) and "per" not in words:
        owner = _named(" ".join(words[:-1])).meaning
        if owner in (*TIMES, *RATES, *RESOURCES) or words[:-1] == ["time"]:
            return Header("unit", of=owner)
    return _qualified(words)


def _qualified(words: list[str]) -> Header:
    """A numeric column's name among other words, as in 'Predicted failure rate' or 'Extended price'."""
    found = Header(None)
    for size in range(len(words), 0, -1):
        for start in range(len(words) - size + 1):
            meaning = _MEANING_OF.get("".join(words[start : start + size]))
            others = {*words[:start], *words[start + size :]} - _PLAIN
            others -= {word for word in others if _MEANING_OF.get(word) == meaning or word in ("α", "alpha", "t")}
            if meaning is None or meaning in (*WORDS, "units", "min_units", "max_units", "locked_units"):
                continue
            if not others:
                return Header(meaning, rank=LOOSE)
            if meaning in RATES and others <= _BASIC | {"λb", "λg"}:
                return Header(meaning, rank=BASIC)
            if meaning in RATES and "mode" in others and others <= {"mode", "failure", "λm"}:
                return Header(MODE_RATE, of=meaning)
            if meaning in ("failures", "operating_hours") and others <= _DERIVED:
                found = Header(meaning, rank=LOOSE)
            elif meaning in (*RATES, *RESOURCES, "mtbf", "quantity") and others <= _DERIVED:
                found = found if meaning == "quantity" and found.meaning else Header(DERIVED, of=meaning)
            elif meaning == "quantity" and words[0] in ("qty", "quantity") and not found.meaning:
                found = found if _NOT_INSTALLED.search(" ".join(others)) else Header(meaning, rank=LOOSE)
        if found.meaning and (found.of or found.meaning) != "quantity":
            break
    return found


def _with_units(found: Header, tail: str, asides: list[str]) -> Header:
    """Everything that might be a unit is kept, so that what is not understood can be refused."""
    if found.meaning in WORDS:
        if found.meaning == "failure_mode" and "%" in (tail, *asides):
            return Header("mode_ratio", "%")
        if found.meaning == "failure_mode" and found.rank == LOOSE and asides:
            return Header(None)
        if found.meaning == "unit" and found.of and not tail:  # which may prove to hold the figure for one unit
            return found._replace(unit=_with_units(Header(found.of), tail, asides).unit)
        return Header(None) if tail else found
    if found.meaning == "rate_factor":  # a bracket says which case of the factor it is, as in πE (GB)
        return Header(None) if tail and not re.fullmatch(r"(?i)[a-z_ ]{1,6}|factor", tail) else found
    if found.meaning in ("reliability", "mttr") and any(map(_HOURS_A_FAILURE.fullmatch, (tail, *asides))):
        return Header("mttr", "hours", rank=LOOSE)  # the r of power engineers
    kind, units = found.of if found.meaning in (DERIVED, MODE_RATE, RATE_CLASS) else found.meaning, []
    for aside in (aside for aside in asides if kind not in _RECORDED or not _DATES.fullmatch(aside)):
        words = set(re.findall(r"[^\W_]+", aside.casefold()))
        says_nothing = (words and words <= _PLAIN | _BASIC | _DERIVED | {"α", "t"}) or _named(aside).meaning == kind
        if words and words <= _DERIVED - {"n", "x"} and kind in (*RATES, *RESOURCES):
            found = Header(DERIVED, found.unit, kind)
        elif not says_nothing or (kind in TIMES and factor(kind, aside)):
            units.append(aside)
    if kind == "failures" and any(re.search(r"/|\bper\b|^fit|^fpm", unit, re.IGNORECASE) for unit in (tail, *units)):
        found, kind = Header("failure_rate"), "failure_rate"
    pieces = [piece for piece in (found.unit, tail, *units) if piece]
    if pieces and (share := _share_of(kind, " ".join(pieces))):
        return share
    joined = [" ".join(order) for order in (pieces, pieces[::-1])]
    if len({factor(kind or "", piece) for piece in pieces}) == 1:  # as in FIT (per 10^9 h)
        joined.append(pieces[0])
    spellings = (spelling for each in joined for spelling in (each, each.lstrip("/ ")))
    unit = next((spelling for spelling in spellings if factor(kind or "", spelling) is not None), None)
    if found.of == "needs a unit":
        return Header(found.meaning, unit, rank=LOOSE) if unit else Header(None)
    measured = kind in (*SOURCES, *TIMES, *LIKE_RATES) and kind != "operating_hours"
    timed = kind in FRACTIONS and re.match(r"(@|at|over|for|after)\s*\d", tail, re.IGNORECASE)
    if unit is None and tail and not timed and not (measured and _LIKE_A_UNIT.match(tail)):
        return found._replace(unit=tail) if factor(kind or "", tail) and kind in RESOURCES else Header(None)
    return found._replace(unit=joined[0] if unit is None else unit)


def _share_of(kind: str | None, unit: str) -> Header | None:
    """A share of the failures is a mode ratio, and a share of the hours a duty cycle."""
    if kind == "failures" and unit == "%":
        return Header("mode_ratio", unit, rank=LOOSE)
    if kind == "operating_hours" and not factor(kind, unit):
        shares = (share for share in (unit, f"hours {unit}") if factor("duty_cycle", share))
        return next((Header("duty_cycle", share, rank=LOOSE) for share in shares), None)
    return None


def meaning_of(header: str) -> str | None:
    return parse(header).meaning


def header_score(row: Sequence[Any], given: Mapping[str, str]) -> int:
    """How much a row looks like a header: a point for each meaning, and two more if one says how reliable a unit is."""
    cells = [str(cell) for cell in row[:300] if cell != ""]
    parsed = [parse(given.get(cell, cell)) for cell in cells if not cell[0].isdigit() or cell in given]
    meanings = {header.of or header.meaning for header in parsed} - {None}
    is_data = any(map(_A_FIGURE.fullmatch, cells))  # whose words, such as R. or Life, may happen to be headers
    if is_data and len(meanings) < 2:
        return 0
    return len(meanings) + 2 * (not meanings.isdisjoint(SOURCES)) if len(cells) > 1 else 0


def find_name(name: str, known: Iterable[str]) -> str | None:
    """The entry of `known` that a user means by `name`."""
    known = list(known)
    if name in known:
        return name
    if same := [entry for entry in known if simplified(entry) == simplified(name) != ""]:
        return same[0]
    wanted = parse(name)
    for meaning in (wanted.meaning, wanted.of):
        for entry in known if meaning else ():
            if (found := parse(entry)).meaning == meaning and found.of in (None, wanted.of):
                return entry
    return None
