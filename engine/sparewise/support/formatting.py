"""Numbers as text, with enough digits that the text never misleads."""

from collections.abc import Iterable
from decimal import ROUND_HALF_EVEN, Context, Decimal
from html import escape
from math import expm1, isclose

from sparewise.support.limits import TIE

_EXACT = Context(prec=400, rounding=ROUND_HALF_EVEN)
_MOST_NINES = 18


def format_reliability(unreliability: float, *apart_from: float) -> str:
    """The reliability, to six decimals or as many as tell it from 1 and from the other unreliabilities given."""
    if unreliability == 0:
        return "1"
    if unreliability < 10.0**-_MOST_NINES:
        return f"1 - {format_unreliability(unreliability)}"
    reliability = _complement(unreliability)
    others = [_complement(other) for other in apart_from if not isclose(other, unreliability, rel_tol=TIE)]
    places = max(6, 2 - Decimal(unreliability).adjusted(), 2 - reliability.adjusted())
    while any(_rounded(other, places) == _rounded(reliability, places) for other in others):
        places += 1
    return f"{_rounded(reliability, places):f}"


def format_neighbours(unreliabilities: list[float]) -> list[str]:
    """Reliabilities as text, each different from the next above and below it."""
    ranked = sorted(set(unreliabilities))
    texts = {value: format_reliability(value, *ranked[max(i - 1, 0) : i + 2]) for i, value in enumerate(ranked)}
    return [texts[value] for value in unreliabilities]


def format_loss(loss: float, *apart_from: float) -> str:
    """The same as `format_reliability`, from losses (−log reliability)."""
    return format_reliability(-expm1(-loss), *(-expm1(-other) for other in apart_from))


def format_unreliability(unreliability: float) -> str:
    if unreliability == 0:
        return "0"
    return f"{unreliability:.4g}" if unreliability >= 1e-3 else f"{unreliability:.3e}"


def format_pfd(pfd: float, *apart_from: float) -> str:
    """To three digits, or as many as tell it from the others and from the bound of a SIL that it lies below."""
    others = [other for other in (*apart_from, 1e-1, 1e-2, 1e-3, 1e-4) if not isclose(other, pfd, rel_tol=1e-8)]
    digits = next((n for n in range(2, 12) if all(f"{other:.{n}e}" != f"{pfd:.{n}e}" for other in others)), 12)
    return f"{pfd:.{digits}e}".replace("e-0", "e-").replace("e+00", "").replace("e+0", "e") if pfd else "0"


def format_amount(amount: float) -> str:
    """An amount of a resource, with thousands separators and without binary noise."""
    return f"{amount:,.15g}"


def format_figure(number: float) -> str:
    """A figure that was worked out, to five digits."""
    return f"{number:,.0f}" if 1e4 <= number < 1e15 else f"{number:,.5g}"


def listed(names: list[str] | tuple[str, ...], most: int = 8) -> str:
    """Names for a message, cut short when there are many."""
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def quoted(names: Iterable[str], most: int = 5) -> str:
    """The same for users' own names, each once."""
    return listed([f"'{name}'" for name in dict.fromkeys(names)], most)


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def as_with_column(header: str, meaning: str) -> str:
    """How a message shows the mapping that cures it. The dashboard finds these words, and points to its menus."""
    return f'as with --column "{header}={meaning}"'


def warnings_html(warnings: Iterable[str]) -> str:
    return "".join(f"<p><b>Warning:</b> {escape(warning)}</p>" for warning in warnings)


def _complement(value: float) -> Decimal:
    """Without the last bits, which depend on the order of a sum and would decide how an exact half is rounded."""
    return _EXACT.subtract(1, Decimal(f"{value:.14g}" if value < 0.99 else repr(float(value))))


def _rounded(value: Decimal, places: int) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-places), context=_EXACT)
