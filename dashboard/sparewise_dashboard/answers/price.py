"""What the staircase runs along and a target minimises: one resource, or a weighted sum of several."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from sparewise.support.formatting import format_amount

Along = str | Mapping[str, Any]  #: as for `minimize`


def weights_of(along: Along) -> dict[str, Decimal]:
    """Without the resources that count for nothing."""
    given = {along: 1} if isinstance(along, str) else along
    return {name: weight for name, x in given.items() if (weight := Decimal(str(x)))}


def price_of(usage: Mapping[str, float], along: Along) -> float:
    """Of a design's usage, or of a change in it."""
    return float(sum(weight * Decimal(str(usage[name])) for name, weight in weights_of(along).items()))


def name_of(along: Along) -> str:
    """Plain text, such as 'cost + 10 × weight'."""
    terms = weights_of(along).items()
    return " + ".join(name if weight == 1 else f"{format_amount(float(weight))} × {name}" for name, weight in terms)


def short_name(along: Along) -> str:
    return along if isinstance(along, str) else "weighted sum"
