"""The discrete methods by name."""

from sparewise.classic.branch_and_bound import BranchAndBound
from sparewise.classic.concave import Concave
from sparewise.classic.kettelle import Kettelle
from sparewise.classic.lagrange import Lagrange
from sparewise.classic.lesson import Method
from sparewise.classic.sensitivity import Sensitivity
from sparewise.classic.table import Table
from sparewise.support.errors import InputError

METHODS: dict[str, Method] = {
    method.name: method for method in (Kettelle(), Table(), Lagrange(), Sensitivity(), BranchAndBound(), Concave())
}


def method_named(method: str | Method) -> Method:
    if isinstance(method, Method):
        return method
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f"There is no method '{method}'; choose from auto, {', '.join(METHODS)}.")
    return METHODS[method]
