"""Resources as exact decimals, scaled to integers: three units at 0.1 fit a budget of 0.3."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from itertools import chain, repeat

import numpy as np

from sparewise.support.arrays import Floats, Ints

LARGEST_TOTAL = 2**62
_TYPED = Context(prec=12)  # an amount with more digits than this is a computed one, such as 1/3
_SPREADSHEET = Context(prec=15)
_COMPUTED_DIGITS = 11


@dataclass(frozen=True, eq=False)
class Resource:
    """What one unit of each part uses, in `ticks` of 10**-`places`."""

    name: str
    ticks: Ints
    places: int
    rounded: bool = False
    waiting: Ints | None = None  #: the same for a unit that waits, where the table says; or else it uses as much
    shelved: Ints | None = None  #: and for a spare on a shelf; or else it uses none
    by_variant: Ints | None = None  #: a whole stage's, by row and variant, where that is no multiple of a unit's

    @classmethod
    def with_others(
        cls, name: str, amounts: Sequence[Decimal], **others: Sequence[Decimal | None] | None
    ) -> "Resource":
        """With the amounts `waiting` or `shelved` on the same scale. A blank among those is the running amount."""
        given = {
            role: [own if each is None else each for each, own in zip(column, amounts, strict=True)]
            for role, column in others.items()
            if column is not None
        }
        whole = cls.of(name, [*amounts, *chain.from_iterable(given.values())])
        ticks, *rest = whole.ticks.reshape(-1, len(amounts))
        scaled = dict(zip(given, rest, strict=True))
        return replace(whole, ticks=ticks, waiting=scaled.get("waiting"), shelved=scaled.get("shelved"))

    @classmethod
    def of(cls, name: str, amounts: Sequence[Decimal]) -> "Resource":
        """Scale exactly; where the digits never end, cut them, so that a budget met exactly still holds."""
        amounts = list(map(_SPREADSHEET.plus, amounts))
        top = max(amounts).adjusted()
        typed = list(map(_TYPED.plus, amounts)) == amounts
        places = (14 if typed else _COMPUTED_DIGITS - 1) - top
        scaled = list(map(Decimal.scaleb, amounts, repeat(Decimal(places))))
        ticks = list(map(int, scaled))
        return cls._reduced(name, np.array(ticks, dtype=np.int64), places, scaled != ticks)

    @classmethod
    def of_floats(cls, name: str, amounts: Floats) -> "Resource":
        """The same, for the decimals that these print as. Those of up to six digits each side need no text."""
        ticks = np.rint(amounts * 1e6)
        if amounts.max() < 1e6 and (ticks / 1e6 == amounts).all():
            return cls._reduced(name, ticks.astype(np.int64), 6, False)
        return cls.of(name, [Decimal(str(amount)) for amount in amounts.tolist()])

    @classmethod
    def _reduced(cls, name: str, ticks: Ints, places: int, rounded: bool) -> "Resource":
        common = int(np.gcd.reduce(ticks))
        zeros = len(str(common)) - len(str(common).rstrip("0")) if common else places
        return cls(name, ticks // 10**zeros, places - zeros, rounded)

    def within(self, budget: Decimal) -> int:
        """The most ticks that fit a budget."""
        return min(int(_SPREADSHEET.plus(budget).scaleb(self.places)), LARGEST_TOTAL)

    def amount(self, ticks: int) -> float:
        return float(Decimal(int(ticks)).scaleb(-self.places))

    def amounts(self, ticks: Ints) -> Floats:
        return ticks / 10.0**self.places if self.places > 0 else ticks * 10.0**-self.places
