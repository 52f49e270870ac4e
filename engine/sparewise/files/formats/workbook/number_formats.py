"""What a number format says about its number: a percentage, a unit, text among its digits. Never its rounding."""

import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from sparewise.files.formats.grid import Cell

_BUILT_IN = {9: "0%", 10: "0.00%", 67: "0%", 68: "0.00%"}  # the others add nothing, or are dates
_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]|general|e[+-][0#]+|.', re.IGNORECASE | re.DOTALL)
_DIGITS = re.compile(r"[0#?]|general|e[+-][0#]+", re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d*\.?\d+(?:[eE][+-]?\d+)?)\]")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne}
_MONEY = re.compile(
    r"[A-Z]{0,2}\$|[€£¥￥₹₩₽₺₪₫฿元円]|(?:USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD|SEK|NOK|DKK|PLN|CZK|kr|zł|Kč|Ft|Fr|Rs"
    r"|руб|р)\.?"
)
_TELLING_PREFIX = re.compile(r".*(?:\d.*|[<>≤≥].*|[^\W\d] *\+ *)|[.,]")  # 1 in 500, <5, N+1, .995
_TELLING_SUFFIX = re.compile(r"(?![.,]0+(?!\d)|.*10)[^\w%‰]*\d")  # 4:00, 2+1, 5000; not 12.00, nor a unit's 10^6
_MULTIPLES = {"k": 1, "t": 1, "tsd": 1, "m": 2, "mm": 2, "mn": 2, "mio": 2, "b": 3, "bn": 3}  # of a thousand


class Section(NamedTuple):
    """One of the parts of a format that semicolons divide."""

    condition: tuple[str, float] | None = None
    numeric: bool = True  #: unlike a dash that stands for zero
    power: int = 0  #: of ten, by which the number is multiplied to go with its unit
    prefix: str = ""
    unit: str = ""
    padding: int = 0
    currency: str = ""
    shrunk: bool = False  #: shown in thousands or millions, with nothing to say so
    picture: tuple[str, ...] = ()  #: the tokens of a format whose text makes the digits mean something else, as in 4:30


def code(number: int, spelt: str | None) -> str:
    """The format with this number in an Excel workbook, or "" if it adds nothing."""
    return telling(spelt or _BUILT_IN.get(number, ""))


def telling(format: str) -> str:
    return format if any(part._replace(numeric=True) != Section() for part in _sections(format)) else ""


def section(format: str, value: float) -> Section:
    first, *others = parts = _sections(format)
    if not others:
        return first
    defaults = ((">" if len(parts) > 2 else ">=", 0.0), None if first.condition and len(parts) == 2 else ("<", 0.0))
    for part, default in zip(parts, (*defaults, None), strict=False):
        condition = part.condition or default
        if condition is None or _TESTS[condition[0]](value, condition[1]):
            return part if part.numeric else next((each for each in parts if each.numeric), first)
    return first


def shown(value: float, part: Section) -> Cell:
    if part.picture:
        return _pictured(Decimal(f"{value:.15g}").scaleb(part.power), part.picture)
    if part.unit:
        digits = f"{Decimal(repr(value)).scaleb(part.power).normalize():f}"
        ambiguous = part.unit != "%" and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", digits)  # 1.125 can be a thousand
        return digits + "0" * bool(ambiguous) + part.unit
    return part.prefix + str(int(value)).zfill(part.padding) if value % 1 == 0 else value


def _pictured(value: Decimal, picture: tuple[str, ...]) -> str:
    """The digits set into the format's places from the point outwards. Those for which it has none are kept."""
    whole, _, fraction = f"{abs(value).normalize():f}".partition(".")
    places = [at for at, token in enumerate(picture) if _DIGITS.fullmatch(token)]
    point = picture.index(".", places[0]) if "." in picture[places[0] : places[-1]] else places[-1] + 1
    texts = [
        "" if token in ",." and places[0] < at < places[-1] else _literal([token]) for at, token in enumerate(picture)
    ]
    before, after = [at for at in places if at < point], [at for at in places if at > point]
    whole = whole.lstrip("0") if len(before) > 1 else whole
    for at in reversed(before):
        whole, digits = ("", whole) if at == before[0] else (whole[:-1], whole[-1:])
        texts[at] = digits or "0" * (picture[at] == "0")
    if after:
        texts[point] = "."
    elif fraction:
        texts[before[-1]] += "." + fraction
    for at in after:
        digits, fraction = (fraction, "") if at == after[-1] else (fraction[:1], fraction[1:])
        texts[at] = digits or "0" * (picture[at] == "0")
    return "-" * (value < 0) + "".join(texts).strip()


def _changes_meaning(tokens: list[str], digits: list[int]) -> bool:
    """Whether the format's text makes another number of the digits, or no number. Text that groups them does not."""
    number = tokens[digits[0] : digits[-1] + 1]
    if "/" in number or any(_DIGITS.fullmatch(token) and token[0] in "eE" for token in number):  # a fraction, a power
        return False
    whole = number[: number.index(".")] if "." in number else number
    for at, token in enumerate(number):
        text = "" if token in ",." or _DIGITS.fullmatch(token) else _literal([token]).strip().strip("'’")
        places = sum(each in "0#?" for each in whole[at:])
        groups = text in (",", ".") and places in (3, 5, 6, 7, 9, 12) and "0" not in whole[:at]  # India has 5 and 7
        if text and not groups:
            return True
    prefix, suffix = _literal(tokens[: digits[0]]), _literal(tokens[digits[-1] + 1 :])
    is_point = tokens[: digits[0]][-1:] == ["."]
    return bool((_TELLING_PREFIX.fullmatch(prefix) and not is_point) or _TELLING_SUFFIX.match(suffix))


@lru_cache(maxsize=1024)
def _sections(format: str) -> tuple[Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(format):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(_section(tokens) for tokens in parts[:3] if "@" not in tokens) or (Section(),)


def _section(tokens: list[str]) -> Section:
    condition = next(((found[1], float(found[2])) for found in map(_CONDITION.fullmatch, tokens) if found), None)
    if not (digits := [at for at, token in enumerate(tokens) if _DIGITS.fullmatch(token)]):
        return Section(condition, numeric=False)
    if "%" in tokens:
        if _changes_meaning(tokens, digits):
            return Section(condition, power=2, picture=tuple(tokens))
        rest = _literal(tokens[digits[-1] + 1 :]).replace("%", "").rstrip(") ")  # as in 0.0% "per year"
        return Section(condition, power=2, unit="%" + rest * any(map(str.isalpha, rest)))
    number, after = "".join(tokens[digits[0] : digits[-1] + 1]), tokens[digits[-1] + 1 :]
    thousands = len(re.split("[^,]", "".join(after).lstrip("."))[0]) + len(re.findall(r",(?=,*\.)", number))
    prefix, unit = _literal(tokens[: digits[0]]), _literal(after).lstrip(".,").rstrip()
    if unit.count(")") > unit.count("("):
        unit = unit.removesuffix(")").rstrip()
    named = (token[2:-1].partition("-")[0] for token in tokens if token.startswith("[$"))
    currency = next(filter(None, named), "")
    for side in (prefix.strip(" (-+"), unit.strip()):
        currency = side if _MONEY.fullmatch(side) else currency
    if not thousands and _changes_meaning(tokens, digits):
        return Section(condition, currency=currency, picture=tuple(tokens))
    multiple = _MONEY.sub("", unit).strip(" .").lower()
    if thousands and multiple and _MULTIPLES.get(multiple) == thousands:  # 12 k€ is the 12000 that is stored
        return Section(condition, currency=currency)
    if "%" in prefix or unit.strip() == "%":
        unit = "%"
    if re.search(r"[^\W\d]|[%‰]|10", unit) and unit.strip() != currency:
        return Section(condition, power=-3 * thousands, unit=unit, currency=currency)
    padding = len(number) if set(number) == {"0"} and len(number) > 1 else 0
    prefix = prefix.lstrip() if padding and not currency and any(map(str.isalpha, prefix)) else ""
    return Section(condition, prefix=prefix, padding=padding, currency=currency, shrunk=thousands > 0)


def _literal(tokens: list[str]) -> str:
    return "".join(token[1:] if token[0] == "\\" else token.strip('"') for token in tokens if token[0] not in "_*[")
