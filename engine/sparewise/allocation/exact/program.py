"""A question with several limits, as a program over columns: one is minimised and the others are bounded."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sparewise.model.options import Options
from sparewise.model.question import Outcome, Question
from sparewise.support.arrays import Floats, Ints
from sparewise.support.limits import NOISE, TIE


@dataclass(frozen=True, eq=False)
class Program:
    """The least loss within `budgets`; or, given a `cap` on the loss, the least `price` within them."""

    options: Options
    use: Ints  #: a column for each budget
    budgets: Ints
    price: Ints
    cap: float | None = None

    @classmethod
    def of(cls, question: Question, options: Options) -> "Program":
        """The question, without the budgets that no design could pass."""
        most = np.maximum.reduceat(options.use, options.starts).sum(axis=0)
        binding = [column for column, budget in question.budgets.items() if budget < most[column]]
        cap = None if question.target is None else min(question.cap, float(options.loss.sum()) + 1)
        return cls(options, options.use[:, binding], question.limits[binding], question.prices(options), cap)

    @cached_property
    def columns(self) -> Floats:
        """The objective, then each bounded quantity, all counted above their stage's least value."""
        loss, price = self.options.loss, self.price
        bounded = [loss, *self.use.T] if self.cap is None else [price, loss, *self.use.T]
        return np.column_stack([column - self._least(column)[self.options.stage] for column in bounded]).astype(float)

    @cached_property
    def limits(self) -> Floats:
        """The bounds on `columns[:, 1:]`."""
        budgets = (self.budgets - self._least(self.use).sum(axis=0)).astype(float)
        return budgets if self.cap is None else np.append(self.cap - self.options.least_loss.sum(), budgets)

    @property
    def loss_column(self) -> int:
        return 0 if self.cap is None else 1

    @cached_property
    def offset(self) -> float:
        """What the objective column leaves out."""
        return float(self._least(self.options.loss if self.cap is None else self.price).sum())

    @cached_property
    def tiebreak(self) -> Floats:
        """The price, then a little of every resource, so that the winner of a tie is undominated."""
        use = self.options.use
        shares = use / np.maximum(np.maximum.reduceat(use, self.options.starts).sum(axis=0), 1)
        return self.price - self._least(self.price)[self.options.stage] + shares.mean(axis=1) / 2

    def value(self, choice: Ints) -> float:
        return float(self.columns[choice, 0].sum())

    def tied_with(self, choice: Ints) -> float:
        """The highest objective that ties with a design's. Ties far wider than the objective are left to `swapped`."""
        value = self.value(choice)
        return value if self.cap is not None else value + TIE * min(self.offset + value, 1e3 * value)

    def swapped(self, best: Ints) -> "Program":
        """The program that breaks ties with an optimal design: the cheapest of the most reliable, or the reverse."""
        if self.cap is None:
            return replace(self, cap=float(self.options.loss[best].sum()) * (1 + TIE - NOISE))
        return replace(self, cap=None).within_price(int(self.price[best].sum()))

    def within_price(self, price: int) -> "Program":
        return replace(self, use=np.column_stack([self.use, self.price]), budgets=np.append(self.budgets, price))

    @cached_property
    def sees_price(self) -> bool:
        """Whether the price is one of the `columns`."""
        return self.cap is not None or any(np.array_equal(column, self.price) for column in self.use.T)

    def unsettled(self, choice: Ints) -> Outcome:
        """An optimal design that may yet lose a tie: it has no gap, and no proof."""
        return Outcome(choice, False, float((self.options.loss if self.cap is None else self.price)[choice].sum()))

    def allows(self, choice: Ints) -> bool:
        """Whether a design is within the limits, in exact integers."""
        reliable = self.cap is None or self.options.loss[choice].sum() <= self.cap
        return bool(reliable and (self.use[choice].sum(axis=0) <= self.budgets).all())

    def best_of(self, choices: Ints) -> Ints:
        """The winner among rows of allowed designs, by the rules for ties."""
        if self.cap is not None:
            prices = self.price[choices].sum(axis=1)
            choices = choices[prices == prices.min()]
        losses = self.options.loss[choices].sum(axis=1)
        choices = choices[losses <= losses.min() * (1 + TIE)]
        return choices[self.tiebreak[choices].sum(axis=1).argmin()]

    def _least(self, column: np.ndarray) -> np.ndarray:
        return np.minimum.reduceat(column, self.options.starts)
