"""The discrete methods by name."""

from ..errors import InputError
from .branch_and_bound import BranchAndBound
from .concave import Concave
from .kettelle import Kettelle
from .lagrange import Lagrange
from .lesson import Method
from .sensitivity import Sensitivity
from .table import Table

METHODS: dict[str, Method] = {
    method.name: method for method in (Kettelle(), Table(), Lagrange(), Sensitivity(), BranchAndBound(), Concave())
}


def method_named(method: str | Method) -> Method:
    if isinstance(method, Method):
        return method
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"There is no method '{method}'; choose from auto, {', '.join(METHODS)}.")
    return METHODS[method]
