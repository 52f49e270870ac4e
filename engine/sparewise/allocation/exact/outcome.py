"""What a search returns."""

from typing import NamedTuple

from sparewise.support.arrays import Ints


class Outcome(NamedTuple):
    """The best choice found, if any. Without a proof, `bound` is a value that the objective cannot beat.

    A proof covers ties: no design as reliable is cheaper, and for a target none as cheap is more reliable.
    """

    choice: Ints | None
    proven: bool = True
    bound: float = 0.0
    work: str = ""  #: how much a classic method did, in its own terms
