"""Sparewise: where redundancy and money buy the most reliability."""

from . import classic, whatif
from .design import Design
from .errors import InfeasibleError, InputError, LimitError, SparewiseError
from .frontiers import Frontier, frontier
from .investing.allocation import Investment, invest
from .solving import solve
from .standby.policy import StandbyPolicy, standby_policy
from .system import System
from .tables.reader import read_system
from .watch import watching

__all__ = [
    "Design",
    "Frontier",
    "InfeasibleError",
    "InputError",
    "Investment",
    "LimitError",
    "SparewiseError",
    "StandbyPolicy",
    "System",
    "classic",
    "frontier",
    "invest",
    "read_system",
    "solve",
    "standby_policy",
    "watching",
    "whatif",
]
