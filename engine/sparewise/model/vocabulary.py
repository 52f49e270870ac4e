"""What a column's header means."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from sparewise.support.units import RATES, factor

RESOURCES = ("cost", "weight", "volume", "power")
_SYNONYMS = {
    "stage": "component, item, subsystem, name, function, block, equipment, device, assembly, stage name, "
    "component name, item name, subsystem name",
    "part": "alternative, option, candidate, variant, part name",
    "reliability": "r, rel, unit reliability, component reliability, part reliability, success probability, "
    "probability of success, survival probability",
    "availability": "unit availability, component availability",
    "failure_probability": "unreliability, probability of failure, failure prob, p fail, pof, pfd",
    "unavailability": "",
    "failure_rate": "lambda, λ, hazard rate, fail rate, failures, failure rate λ",
    "fit": "fits, fit rate, failures in time",
    "fpmh": "",
    "mtbf": "mttf, mean time between failures, mean time to failure, mean life",
    "mttr": "mean time to repair, repair time, mdt",
    "weibull_scale": "eta, η, weibull eta, characteristic life",
    "weibull_shape": "weibull beta",
    "gamma_scale": "",
    "gamma_shape": "",
    "k": "required, needed, units required, required units, min required, number required, k required, qty required",
    "min_units": "min, minimum, minimum units, min n, n min, min qty",
    "max_units": "max, maximum, maximum units, max n, n max, max qty",
    "redundancy": "redundancy type, strategy",
    "switch_reliability": "",
    "switch_model": "",
    "common_cause": "beta factor, ccf, common cause beta, common cause factor",
    "units": "",
    "error_factor": "ef",
    "cost": "price, unit cost, unit price, cost per unit, price per unit, cost each, price each, costs, component cost",
    "weight": "mass, unit weight, unit mass, weight per unit, wt",
    "volume": "unit volume, vol",
    "power": "unit power, power draw, power consumption",
    "min_cost": "minimum cost",
    "max_cost": "maximum cost",
}
MEANINGS = tuple(_SYNONYMS)
#: The columns that can say how reliable a unit is.
SOURCES = (
    *("reliability", "availability", "failure_probability", "unavailability"),
    *(*RATES, "mtbf", "weibull_scale", "gamma_scale"),
)
WORDS = ("stage", "part", "redundancy", "switch_model")
_BRACKET = re.compile(r"[(\[](.*)[)\]]", re.DOTALL)


class Header(NamedTuple):
    meaning: str | None
    unit: str = ""


def simplified(header: str) -> str:
    """A header without case, spacing, a bracketed unit or the number that tells repeats apart."""
    return re.sub(r"[(\[].*[)\]]|#\d+$|[\W_]+", "", unicodedata.normalize("NFKC", header).casefold())


_MEANING_OF = {
    simplified(name): meaning for meaning, names in _SYNONYMS.items() for name in (meaning, *names.split(",")) if name
}


@lru_cache(maxsize=2048)
def parse(header: str) -> Header:
    """The meaning and the unit, which is in brackets or else ends the header, as in 'MTBF years' or 'cost_usd'."""
    if len(header) > 100:
        return Header(None)
    header = re.sub(r" #\d+$", "", header.strip())
    bracket = _BRACKET.search(header)
    rest = _BRACKET.sub("", header).strip()
    for cut in reversed([gap.start() for gap in re.finditer(r"[\s_,/%]", rest)] + [len(rest)]):
        meaning, unit = _MEANING_OF.get(simplified(rest[:cut])), rest[cut:].replace("_", " ").strip(" ,")
        if meaning and cut == len(rest) and not re.search(r"%|\bppm$", rest):
            return Header(meaning, bracket[1].strip() if bracket else "")
        if meaning and unit and meaning not in WORDS:
            for spelling in (unit, unit.lstrip("/ ")):
                if factor(meaning, spelling) is not None:
                    return Header(meaning, spelling)
    return Header(None)


def meaning_of(header: str) -> str | None:
    return parse(header).meaning


def header_score(row: list[Any], given: Mapping[str, str]) -> int:
    """How much a row looks like a header: a point for each meaning, and two more if one says how reliable a unit is."""
    cells = [str(cell) for cell in row[:300] if cell != ""]
    meanings = {parse(given.get(cell, cell)).meaning for cell in cells} - {None}
    return len(meanings) + 2 * (len(cells) > 1 and not meanings.isdisjoint(SOURCES)) if len(cells) > 1 else 0


def find_name(name: str, known: Iterable[str]) -> str | None:
    """The entry of `known` that a user means by `name`."""
    known = list(known)
    if name in known:
        return name
    for wanted in (simplified(name), simplified(meaning_of(name) or "")):
        for entry in known:
            if wanted and wanted in (simplified(entry), simplified(meaning_of(entry) or "")):
                return entry
    return None
