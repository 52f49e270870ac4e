"""Units in headers and cells, as factors to hours, to failures an hour, and to plain fractions."""

import re
import unicodedata
from decimal import Decimal

TIMES = ("mtbf", "mttr", "weibull_scale", "gamma_scale")
RATES = {"failure_rate": Decimal(1), "fit": Decimal("1e-9"), "fpmh": Decimal("1e-6")}
FRACTIONS = (
    "reliability",
    "availability",
    "failure_probability",
    "unavailability",
    "switch_reliability",
    "common_cause",
)

CURRENCIES = r"(?:us|ca|au|nz|[acr])?\$|[€£¥₹₩₽₺₪]|usd|eur|euros?|gbp|chf|jpy|cny|inr|cad|aud|sek|nok|dkk|pln|kr\.?|zł"
_LABELS = re.compile(rf"[km]?(?:{CURRENCIES})k?|[km]?g|t|lbs?|oz|[km]?w|watts?|va|m?l|[cdm]?m3|cc|in3|ft3|each|perunit")
_HOURS = {
    "h|hrs?|hours?|operatinghours|flighthours": Decimal(1),
    "s|secs?|seconds?": 1 / Decimal(3600),
    "mins?|minutes?": 1 / Decimal(60),
    "d|days?": Decimal(24),
    "wks?|weeks?": Decimal(168),
    "months?": Decimal(730),
    "a|y|yrs?|years?|annum": Decimal(8760),
}
_MULTIPLES = {"": 1, "k|thousands?(?:of)?|1,?000": 1000, "millions?(?:of)?|1,?000,?000": 10**6, "billion": 10**9}
_POWER = r"[x×*]?(?:10\^?|1?e\+?)(-?\d{1,2})"


def factor(meaning: str, unit: str) -> Decimal | None:
    """What turns a number in this unit into the column's own unit; None if the unit does not fit the column."""
    unit = re.sub(r"^in\s+|\s+", "", unicodedata.normalize("NFKC", unit).casefold().replace("−", "-"))
    if not unit:
        return Decimal(1)
    if meaning in TIMES:
        return _hours(unit)
    if meaning in RATES:
        rate = RATES[meaning] if unit in (meaning, "λ", "lambda") else _rate(unit)
        return rate and rate / RATES[meaning]
    if meaning in FRACTIONS:
        return {"%": Decimal("0.01"), "percent": Decimal("0.01"), "pct": Decimal("0.01"), "ppm": Decimal("1e-6")}.get(
            unit
        )
    return Decimal(1) if _LABELS.fullmatch(unit) else None


def _hours(unit: str) -> Decimal | None:
    for spelling, hours in _HOURS.items():
        for multiple, times in _MULTIPLES.items():
            if re.fullmatch(f"(?:{multiple})(?:{spelling})", unit):
                return hours * times
        if found := re.fullmatch(f"{_POWER}(?:{spelling})", unit):
            return hours.scaleb(int(found[1]))
    return None


def _rate(unit: str) -> Decimal | None:
    if unit.removesuffix("s") in RATES:
        return RATES[unit.removesuffix("s")]
    unit = re.sub(r"^([a-z]+)\^?-1$", r"/\1", unit)
    found = re.fullmatch(rf"(?:{_POWER}|(%)|1)?(?:failures?|f)?(?:/|per)(.+)", unit)
    if not found or (hours := _hours(found[3])) is None:
        return None
    return Decimal(1).scaleb(-2 if found[2] else int(found[1] or 0)) / hours
