"""The value of an Open-PSA expression: arithmetic, parameters, laws, and random deviates at their means."""

import math
import operator
from collections.abc import Callable, Collection, Mapping
from functools import reduce
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from sparewise.files.trees import laws
from sparewise.files.trees.logic import in_order

Scope = tuple[str, ...]  #: the fault tree and the components around a definition
_HOURS = {None: 1.0, "hours": 1.0, "years": 8760.0}
_ANY = range(1, 10**9)
_OF_ONE = "acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor"
#: Each operation, with the numbers of arguments that it takes.
_OPERATIONS: dict[str, tuple[Collection[int], Callable[..., float]]] = {
    **{name: ((1,), getattr(math, name)) for name in _OF_ONE.split()},
    **{name: ((2,), getattr(operator, name)) for name in ("eq", "lt", "gt")},
    "df": ((2,), operator.ne),
    "leq": ((2,), operator.le),
    "geq": ((2,), operator.ge),
    "neg": ((1,), operator.neg),
    "abs": ((1,), abs),
    "not": ((1,), operator.not_),
    "pi": ((0,), lambda: math.pi),
    "mod": ((2,), math.fmod),
    "pow": ((2,), math.pow),
    "add": (_ANY, lambda *x: math.fsum(x)),
    "sub": (_ANY, lambda *x: reduce(operator.sub, x)),
    "mul": (_ANY, lambda *x: math.prod(x)),
    "div": (_ANY, lambda *x: reduce(operator.truediv, x)),
    "min": (_ANY, lambda *x: min(x)),
    "max": (_ANY, lambda *x: max(x)),
    "mean": (_ANY, lambda *x: math.fsum(x) / len(x)),
    "and": (_ANY, lambda *x: all(x)),
    "or": (_ANY, lambda *x: any(x)),
    "exponential": ((2, 4), lambda *x: laws.glm(*x) if len(x) == 4 else laws.exponential(*x)),
    "GLM": ((4,), laws.glm),
    "Weibull": ((4,), laws.weibull),
    "periodic-test": ((4, 5, 11), laws.periodic_test),
    "uniform-deviate": ((2,), lambda low, high: (low + high) / 2),
    "normal-deviate": ((2,), lambda mean, _: mean),
    "lognormal-deviate": ((2, 3), lambda *x: x[0] if len(x) == 3 else math.exp(x[0] + x[1] ** 2 / 2)),
    "gamma-deviate": ((2,), operator.mul),
    "beta-deviate": ((2,), lambda a, b: a / (a + b)),
}
#: What a value may rest on, which the user is told.
DEVIATE, BY_WEIGHTS, BY_VALUES, OTHER_UNIT, BAD_RESTART = "deviate", "weights", "values", "unit", "restart"


class NeedsTime(Exception):
    """The expression holds the mission time, and none was given."""


class Parameter(NamedTuple):
    expression: Element
    scope: Scope
    unit: str | None


class Evaluator:
    """At one mission time, or at none. A mistake is a `ValueError`, whose words follow the name of the event."""

    def __init__(
        self, parameters: Mapping[str, Parameter], find: Callable[[str, Scope], str], time: float | None
    ) -> None:
        self._parameters, self._find, self._time = parameters, find, time
        self._known: dict[str, tuple[float | Exception, set[str]]] = {}
        self.rests_on: set[str] = set()
        for name in in_order(parameters, self._uses, "parameters"):  # so that a long chain needs no recursion
            self.rests_on = set() if parameters[name].unit not in ("years", "years-1", "fit") else {OTHER_UNIT}
            try:
                self._known[name] = self.value(*parameters[name][:2]), self.rests_on
            except (ValueError, NeedsTime) as error:
                self._known[name] = error, self.rests_on

    def _uses(self, name: str) -> list[str]:
        expression, scope, _ = self._parameters[name]
        found = (self._find(each.get("name", ""), scope) for each in expression.iter("parameter"))
        return [each for each in found if each in self._parameters]

    def plain(self, element: Element, scope: Scope) -> tuple[Element, Scope]:
        """What an expression is, behind any parameters that only name it."""
        for _ in range(20):
            found = element.tag == "parameter" and self._parameters.get(self._find(element.get("name", ""), scope))
            if not found:
                break
            element, scope, _unit = found
        return element, scope

    def hours_in(self, element: Element, scope: Scope) -> float | None:
        """If the expression is the mission time itself, the hours in its unit."""
        element, _ = self.plain(element, scope)
        return _HOURS.get(element.get("unit")) if element.tag == "system-mission-time" else None

    def value(self, element: Element, scope: Scope) -> float:
        tag = element.tag
        if tag in ("float", "int"):
            return _number(element.get("value", ""))
        if tag in ("bool", "constant"):
            return float(truth(element))
        if tag == "parameter":
            return self._parameter(self._find(element.get("name", ""), scope))
        if tag == "system-mission-time":
            if element.get("unit") not in _HOURS:
                raise ValueError(f"has the mission time in '{element.get('unit')}', and not in hours or years")
            if self._time is None:
                raise NeedsTime
            return self._time / _HOURS[element.get("unit")]
        if tag in ("ite", "switch"):
            return self.value(self._branch(element, scope), scope)
        if tag == "histogram":
            return self._histogram(element, scope)
        if tag not in _OPERATIONS:
            raise ValueError(f"uses <{tag}>, which is not read. Give a number in its place")
        counts, operation = _OPERATIONS[tag]
        if len(element) not in counts:
            raise ValueError(f"gives <{tag}> {len(element)} arguments, which is not the number that it takes")
        given = [self.value(each, scope) for each in element]
        if tag.endswith("-deviate"):
            self.rests_on.add(DEVIATE)
        if tag == "periodic-test" and len(given) == 11 and given[9]:
            self.rests_on.add(BAD_RESTART)
        try:
            if not math.isfinite(found := float(operation(*given))):
                raise OverflowError("the result is too large")
        except (ArithmeticError, ValueError) as error:
            raise ValueError(f"has a <{tag}> that cannot be worked out: {error}") from None
        return found

    def _parameter(self, name: str) -> float:
        if name not in self._known:
            raise ValueError(f"uses the parameter '{name}', which is not defined")
        found, rests_on = self._known[name]
        self.rests_on |= rests_on
        if isinstance(found, Exception):
            raise type(found)(*found.args)
        return found

    def _branch(self, element: Element, scope: Scope) -> Element:
        cases = [element[:2]] if element.tag == "ite" else [list(case) for case in element[:-1]]
        if not len(element) or any(len(case) != 2 for case in cases) or (element.tag == "ite" and len(element) != 3):
            raise ValueError(f"has a <{element.tag}> that lacks a condition or a value")
        return next((then for condition, then in cases if self.value(condition, scope)), element[-1])

    def _histogram(self, element: Element, scope: Scope) -> float:
        """Each bin has its upper bound and, by the specification, its value. SCRAM takes that for a weight.

        Bounds that end below 1, or a second number above 1, make sense only in SCRAM's way.
        """
        if len(element) < 2 or any(each.tag != "bin" or len(each) != 2 for each in element[1:]):
            raise ValueError("has a <histogram> without a lower bound, or without bins of two numbers")
        bounds = [self.value(each, scope) for each in (element[0], *(each[0] for each in element[1:]))]
        seconds = [self.value(each[1], scope) for each in element[1:]]
        if any(low >= high for low, high in pairwise(bounds)) or min(seconds) < 0 or not any(seconds):
            raise ValueError("has a <histogram> whose bounds do not rise, or whose bins are not positive")
        are_weights = bounds[-1] < 1 or max(seconds) > 1
        self.rests_on |= {DEVIATE, BY_WEIGHTS if are_weights else BY_VALUES}
        if are_weights:
            values, weights = [low / 2 + high / 2 for low, high in pairwise(bounds)], seconds
        else:
            values, weights = seconds, [high - low for low, high in pairwise(bounds)]
        return float(sum(map(operator.mul, values, weights)) / sum(weights))


def truth(element: Element) -> bool:
    if (text := element.get("value", "").strip()) not in ("true", "false", "1", "0"):
        raise ValueError(f"has the constant '{text[:40]}', which is neither true nor false")
    return text in ("true", "1")


def _number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"has the value '{text[:40]}', which is not a number")
    return number
