"""Units in headers and cells, as factors to hours, to failures an hour, and to plain fractions.

A unit is understood whole or not at all. A multiplier is a power of ten, however it is spelt.
"""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

_RATES = {"fit": Decimal("1e-9"), "fpmh": Decimal("1e-6")}
CURRENCIES = r"(?:us|ca|au|nz|[acr])?\$|[€£¥₹₩₽₺₪]|usd|eur|euros?|gbp|chf|jpy|cny|inr|cad|aud|sek|nok|dkk|pln|kr\.?|zł"
PIECES = (
    r"ea\.?|each|pcs?\.?|pieces?|units?|nos?\.?|off|items?|sets?|stk\.?|st\.?|stück|count|qty|n|#|[x×]|ch\.?|channels?"
)
CLOCK_FORMAT = re.compile(r"(?i)\[?(?:hh?|hrs?|hours?)\]?:(?:mm?|min(?:ute)?s?)(?::ss?)?|(?:mm?|min):(?:ss?|sec)")
MAN_HOURS = re.compile(r"(?i)(?<![a-z])(?:m?mh|mhrs?|(?:man|person|labou?r)[- ]?(?:hours?|hrs?|h))\b")
_LABELS = re.compile(
    rf"[km]?(?:{CURRENCIES})k?|[km]?g|t|lbs?|oz|[km]?w|watts?|va|m?l|[cdm]?m\^?3|cc|(?:in|ft)\^?3|each|perunit"
)
_OF_USE = (
    r"(?:operating|operation(?:al)?|op\.?|running|run|flight|flying|calendar|service|unit|device|component|part)?-?"
)
_HOURS = {
    "h|hrs?|hours?|fh|efh|oh|std|stunden?|heures?": Decimal(1),
    "s|secs?|seconds?": 1 / Decimal(3600),
    "mins?|minutes?": 1 / Decimal(60),
    "d|days?|tagen?|jours?": Decimal(24),
    "wks?|weeks?": Decimal(168),
    "mos?|months?": Decimal(730),
    "a|y|yrs?|years?|annum|jahre?|ans?": Decimal(8760),
}
_NAMED_POWERS = {
    "hundreds?": 2,
    "k|kilo|thousands?|'?000s?|1,?000s": 3,
    "m|mm|mio\\.?|mill?\\.?|millions?": 6,
    "bn|billions?": 9,
}
_SHARES = {"%|percent|pct": -2, "‰|permille": -3, "ppm|permillion|partspermillion": -6}
_SUPERSCRIPTS = re.compile("[⁻⁺]?[⁰¹²³⁴-⁹]+")


def plain_powers(text: str) -> str:
    """The text in its compatible form, in which 10⁶ must not become 106."""
    return unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub(lambda power: f"^{power[0]}", text)).replace("−", "-")


def compact(unit: str) -> str:
    """A unit as the functions below take it: without case, spaces or brackets. It is blank if it says nothing."""
    unit = re.sub(r"^in\s+|(?<=\s)1(?=/)|\s+of\s+|[\s()\[\]]+", "", plain_powers(unit).casefold().strip())
    return "" if unit in ("-", "–") else "?" if len(unit) > 60 else unit.replace("**", "^")


@lru_cache(maxsize=1024)
def in_hours(unit: str) -> Decimal | None:
    if not (unit := compact(unit)) or CLOCK_FORMAT.fullmatch(unit):
        return 1 / Decimal(60) if unit.startswith("m") else Decimal(1)
    return _hours(unit) or _scaled(unit, 1, 12)


def as_a_rate(unit: str, own: Decimal) -> Decimal | None:
    """In a column whose `own` unit is so many failures an hour. A bare multiplier scales that."""
    return _scaled(unit, -12, -1 if own == 1 else 12) or ((rate := _rate(unit)) and rate / own)


def as_a_share(unit: str, of_time: bool) -> Decimal | None:
    if of_time and (times := re.fullmatch(r"(.+?)(?:/|per)(.+)", unit)):
        running, period = _hours(times[1]), _hours(times[2])
        return running and period and running / period
    return Decimal(1) if re.fullmatch(r"fraction|decimal|0(-|–|to|\.\.+)1", unit) else _share(unit)


def as_a_label(unit: str, counts: bool) -> Decimal | None:
    """A count's unit, or a resource's, only says what is counted."""
    return Decimal(1) if re.fullmatch(PIECES if counts else _LABELS, unit) else None


def _power(text: str) -> int | None:
    """The exponent of a multiplier such as x1000, 10^-6, 1e6 or 'million'. 106 is 10⁶ after a careless copy."""
    text = re.sub(r"^[x×*·]|^1[x×*·](?=10)|[x×*·]$", "", text)
    if found := re.fullmatch(r"(?:10\^|(?:1(?:\.0+)?)?e|10(?=-|[3-9]$))([-+]?\d{1,2})", text):
        return int(found[1])
    if re.fullmatch(r"10*|10{0,2}(?:[,.']000)+", text):
        return text.count("0")
    if found := re.fullmatch(r"(10*)??(\D+|'?000s?|1,?000s)", text):
        named = (power for name, power in _NAMED_POWERS.items() if re.fullmatch(name, found[2]))
        return next((power + (found[1] or "").count("0") for power in named), None)
    return None


def _scaled(text: str, least: int, most: int) -> Decimal | None:
    power = _power(text)
    return Decimal(1).scaleb(power) if power is not None and least <= power <= most and text != "m" else None


def _share(text: str) -> Decimal | None:
    named = next((Decimal(1).scaleb(power) for name, power in _SHARES.items() if re.fullmatch(name, text)), None)
    per = re.fullmatch("(?:per|/)(.+)", text)
    among = per and _scaled(per[1], 2, 12)
    return named or (1 / among if among else _scaled(text, -15, -1))


def _hours(unit: str) -> Decimal | None:
    for spelling, hours in _HOURS.items():
        if found := re.fullmatch(rf"(.*?)-?{_OF_USE}(?:{spelling})\.?(?:operation)?([x×*].+)?", unit):
            powers = [_power(multiplier) for multiplier in found.groups() if multiplier]
            if not powers:
                return hours
            if len(powers) == 1 and powers[0] is not None and 0 <= powers[0] <= 12 and unit != "ms":
                return hours.scaleb(powers[0])
    return None


def _period(unit: str) -> Decimal | None:
    """As in 'per 5 years'. 1012 is left out, as it may have been 10¹²."""
    several = re.fullmatch(r"(?!10\d)([1-9]\d{0,3})((?:h|d|w|mo|y)[a-z]*)", unit)
    each = several and _hours(several[2])
    return int(several[1]) * each if several and each else _hours(unit)


def _rate(unit: str) -> Decimal | None:
    if unit.removesuffix("s") in _RATES:
        return _RATES[unit.removesuffix("s")]
    if alias := {"fpm": "f/1e6h", "fmh": "f/1e6h", "fpbh": "f/1e9h", "fpy": "f/y", "pa": "/y", "p.a.": "/y"}.get(unit):
        unit = alias
    unit = re.sub(r"([a-z]+)\^?-1$", r"/\1", unit).replace("perunit", "")
    found = re.fullmatch(
        r"(.*?)(?:failures?|fails?|faults?|events?|occ\.?|f|fr)?(?:/|per|pro|par)(.+?)([x×*].+-\d+)?", unit
    )
    if not found or (hours := _period(found[2])) is None or (found[1] and found[3]):
        return None
    multiplier = found[1] or found[3]
    scale = Decimal(1) if multiplier in (None, "1") else _share(multiplier)
    return scale and scale / hours
