"""The record of how a table was understood: its cells under the standard headers, and a line that sums it up."""

from decimal import Decimal

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import IGNORE
from sparewise.files.meaning.vocabulary import DERIVED
from sparewise.model.columns import LABELS, MEANINGS, RATES, SOURCES, WORDS, factor
from sparewise.support.formatting import plural
from sparewise.support.numbers import spelt

Columns = tuple[tuple[str, list[str]], ...]

_RATES_IN = {Decimal(1): "per hour", RATES["fpmh"]: "per million hours", RATES["fit"]: "in FIT"}
_SOURCES_IN_WORDS = {
    "reliability": "reliabilities",
    "availability": "availabilities",
    "failure_probability": "failure probabilities",
    "unavailability": "unavailabilities",
    "failures": "rates from field records",
    "weibull_scale": "Weibull lives",
    "gamma_scale": "gamma lives",
}


def tidy_columns(cells: Cells) -> Columns:
    """Plain numbers in the standard units, so that the columns read back to the same system."""
    kept = [at for at, column in enumerate(cells.columns) if column.meaning not in (IGNORE, DERIVED, "unit")]
    if (stage := cells.at("stage")) is not None and not cells.columns[stage].stated:
        kept.sort(key=lambda at: at != stage)
    return tuple((_header(cells, at), _plain(cells, at)) for at in kept)


def derived_columns(cells: Cells) -> Columns:
    return tuple((cells.headers[at], _plain(cells, at)) for at in cells.having(DERIVED))


def _header(cells: Cells, at: int) -> str:
    meaning = cells.columns[at].meaning
    return meaning if meaning in MEANINGS and meaning not in LABELS else cells.headers[at]


def _plain(cells: Cells, at: int) -> list[str]:
    texts, meaning = cells.texts(at), cells.columns[at].meaning
    if meaning in WORDS or (meaning is None and not cells.holds_numbers(at)):
        return list(map(str, texts))
    values = cells.values(at)
    is_a_code = any(text[:1] == "0" and text[1:2].isdigit() for text in texts if meaning is None)  # such as 00417
    if meaning is None and (is_a_code or not all(isinstance(value, Decimal) for value in values)):
        return list(map(str, texts))
    pairs = zip(texts, values, strict=True)
    return [spelt(x) if isinstance(x, Decimal) and str(x) != text else str(text) for text, x in pairs]


def summary(cells: Cells, *, assemblies: int, modes: int, repeats: str | None) -> str:
    stages, listed = len(set(cells.labels)) - len(cells.copied), len(cells) - len(cells.copied)
    said = [
        plural(stages, "item") + f" in {assemblies:,} assembl{'y' if assemblies == 1 else 'ies'}" * bool(assemblies)
    ]
    if stages < listed:
        rows = "tabulated rows" if cells.has("units") else "alternatives"
        said = [f"{plural(stages, 'stage')} with {listed:,} {rows}"]
    elif cells.has("quantity") and not cells.copied:
        said.append(plural(int(sum(x if isinstance(x, Decimal) else 1 for x in cells.values("quantity"))), "unit"))
    said += [f"{plural(modes, 'failure mode')} added"] * bool(modes)
    said += {"add": ["repeated names added"], "separate": ["repeated names kept apart"]}.get(repeats or "", [])
    said += [_source(cells, at) for at in cells.having(*SOURCES) if any(cells.texts(at))]
    return ", ".join([*said, *["repair times"] * cells.has("mttr"), *["duty cycles"] * cells.has("duty_cycle")])


def _source(cells: Cells, at: int) -> str:
    kind, unit = cells.columns[at].kind, cells.columns[at].unit
    if kind in _SOURCES_IN_WORDS:
        return _SOURCES_IN_WORDS[kind]
    subject, scale = "MTBF" if kind == "mtbf" else "rates", factor(kind, unit) or Decimal(1)
    if not unit and at < len(cells.table.headers) and cells.has_units(at):
        return f"{subject} in each row's own unit"
    if kind == "mtbf":
        return "MTBF in hours" if scale == 1 else f"MTBF in {unit.removeprefix('in ')}"
    if scale == factor(kind, "per year"):
        return "rates per year"
    return f"rates {_RATES_IN.get(scale * RATES[kind]) or ('' if unit.startswith(('per', 'in ')) else 'in ') + unit}"
