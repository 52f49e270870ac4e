"""Sparewise: where redundancy and money buy the most reliability."""

from sparewise import classic, whatif
from sparewise.allocation.evaluating import Evaluation, evaluate
from sparewise.allocation.staircase.frontier import Frontier, frontier
from sparewise.files.parts.reader import read_system
from sparewise.investing.allocation import Investment, invest
from sparewise.model.design import Design
from sparewise.model.system import System
from sparewise.solving import solve
from sparewise.standby.policy import StandbyPolicy, standby_policy
from sparewise.support.errors import InfeasibleError, InputError, LimitError, SparewiseError
from sparewise.support.watch import watching

__all__ = [
    "Design",
    "Evaluation",
    "Frontier",
    "InfeasibleError",
    "InputError",
    "Investment",
    "LimitError",
    "SparewiseError",
    "StandbyPolicy",
    "System",
    "classic",
    "evaluate",
    "frontier",
    "invest",
    "read_system",
    "solve",
    "standby_policy",
    "watching",
    "whatif",
]
