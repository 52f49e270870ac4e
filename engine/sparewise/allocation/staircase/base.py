"""What every staircase of designs offers, however it was computed."""

from abc import ABC, abstractmethod

from sparewise.model.options import Options
from sparewise.support.arrays import Floats, Ints


class Staircase(ABC):
    """Designs by rising price: their totals at once, and their choices and multipliers on demand."""

    options: Options
    use: Ints
    loss: Floats

    @abstractmethod
    def choices(self, designs: Ints) -> Ints:
        """A row of option positions for each of these designs."""

    @abstractmethod
    def multipliers(self, designs: Ints) -> Floats:
        """A row of the least multipliers, a tick, that make each design Lagrange's choice; NaN off the hull."""
