"""The papers' own methods, written to be read beside them. `solve(method=...)` runs the six discrete ones."""

from .approximations import kettelle_shortcut, summed_unavailability
from .branch_and_bound import BranchAndBound
from .concave import Concave
from .continuous import continuous_allocation, ideal_line
from .kettelle import Kettelle, dominating_sequences
from .lagrange import Lagrange
from .payoffs import payoff_sequence, switched_sequence
from .sensitivity import Sensitivity, sensitivity_table
from .table import Table

__all__ = [
    "BranchAndBound",
    "Concave",
    "Kettelle",
    "Lagrange",
    "Sensitivity",
    "Table",
    "continuous_allocation",
    "dominating_sequences",
    "ideal_line",
    "kettelle_shortcut",
    "payoff_sequence",
    "sensitivity_table",
    "summed_unavailability",
    "switched_sequence",
]
