"""The working of the papers' methods."""

from sparewise.classic.continuous import overlays
from sparewise.classic.lagrange import Tangents
from sparewise.classic.lesson import MOST_STEPS, Method
from sparewise.classic.registry import METHODS
from sparewise.classic.steps import FitStep, NodeStep, StageFit, Step, TableStep, TangentStep

__all__ = [
    "METHODS",
    "MOST_STEPS",
    "FitStep",
    "Method",
    "NodeStep",
    "StageFit",
    "Step",
    "TableStep",
    "TangentStep",
    "Tangents",
    "overlays",
]
