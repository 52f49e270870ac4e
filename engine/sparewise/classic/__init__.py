"""The papers' own methods, written to be read beside them. `solve(method=...)` runs the six discrete ones."""

from sparewise.classic.approximations import kettelle_shortcut, summed_unavailability
from sparewise.classic.branch_and_bound import BranchAndBound
from sparewise.classic.concave import Concave
from sparewise.classic.continuous import continuous_allocation, ideal_line
from sparewise.classic.kettelle import Kettelle, dominating_sequences
from sparewise.classic.lagrange import Lagrange
from sparewise.classic.payoffs import payoff_sequence, switched_sequence
from sparewise.classic.sensitivity import Sensitivity, sensitivity_table
from sparewise.classic.table import Table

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
