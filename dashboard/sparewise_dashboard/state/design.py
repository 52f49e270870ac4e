"""What the user asks on the Design tab."""

from typing import Any

import param

import sparewise as sw
from sparewise.files.scenarios.kinds import ENTRY, TEXT, by_name, or_null
from sparewise.model.columns import TRIPS
from sparewise.model.question import default_resource
from sparewise_dashboard.state.inputs import Inputs, Role, declare

#: Each title, with the name under which scenario files and links hold it.
FORMULAS = {
    "Kettelle's ideal line": "kettelle",
    "Bien, equation 67": "bien-67",
    "Bien, equation 83": "bien-83",
    "Moskowitz and McLean, 86": "moskowitz-mclean",
    "Kulakov and Zagoruyko, 87": "kulakov-zagoruyko",
    "Exact, with fractional units": "exact",
}


def budgeted(system: sw.System) -> tuple[str, ...]:
    """What a budget may name. A safety function's trips are counted only while one does."""
    return tuple(dict.fromkeys([*system.resources, *[TRIPS] * system.judged_by.adds]))


def _price(of: str) -> Any:
    doc = f"{of}, for the least total cost. None picks a start."
    return declare(
        param.ClassSelector(default=None, class_=(float, int, str), doc=doc), or_null(ENTRY), Role.QUESTION, since=2
    )


class DesignInputs(Inputs):
    """Assign a new dictionary to `budget`, `limits` or `weights`: a change made inside one is not noticed."""

    goal: "param.Selector[str]" = declare(
        param.Selector(
            objects={"Best within a budget": "budget", "Cheapest for a target": "target", "Least total cost": "total"}
        ),
        role=Role.QUESTION,
    )
    budget = declare(
        param.Dict(default=None, doc="The most of each resource; one left out is unlimited. None picks a start."),
        or_null(by_name(ENTRY)),
        Role.QUESTION,
    )
    target = declare(
        param.ClassSelector(
            default=0.99, class_=(float, int, str), doc="The reliability, or a SIL or a PFD, to reach."
        ),
        ENTRY,
        Role.QUESTION,
    )
    limits = declare(
        param.Dict(default={}, doc="Budgets that go with the target or the least total cost."),
        by_name(ENTRY),
        Role.QUESTION,
    )
    resource = declare(
        param.String(
            default=None, doc="The resource along the staircase, which a target minimises. None is cost, or the first."
        ),
        or_null(TEXT),
        Role.QUESTION,
    )
    weights = declare(
        param.Dict(default={}, doc="With any, the cost is the sum of these resources times their weights."),
        by_name(ENTRY),
        Role.QUESTION,
        since=2,
    )
    failure_cost = _price("Of a failure of the system")
    downtime_cost = _price("Of each hour that the system is down")
    view: "param.Selector[str]" = declare(
        param.Selector(
            default="chosen",
            objects={"As built": "built", "Chosen design": "chosen"},
            doc="The design that the diagram, the shares and the life describe.",
        ),
        role=Role.QUESTION,
        since=3,
    )
    scale: "param.Selector[str]" = declare(
        param.Selector(objects={"Nines": "nines", "Linear": "reliability", "Failure, log": "unreliability"}),
        formerly="reliability",
    )
    formula: "param.Selector[str]" = declare(
        param.Selector(objects=["none", *FORMULAS], doc="A continuous formula to draw over the staircase."),
        spelling=FORMULAS,
    )

    def opening(self, system: sw.System | None) -> dict[str, Any]:
        """The question with which a user's own list opens, when nothing was asked of an earlier form of it."""
        return self.defaults(Role.QUESTION) | {"target": self.target, "view": "built"}

    def applied_to(self, system: sw.System) -> tuple[str, dict[str, float], float | str | None]:
        """The resource, the budgets and the target, without what names a column that the table lacks."""
        resource = self.resource if self.resource in system.resources else default_resource(system)
        known = budgeted(system)
        if self.goal == "budget":
            return resource, {n: x for n, x in (self.budget or {}).items() if n in known}, None
        minimised = None if self.weights_for(system) or self.goal == "total" else resource
        limits = {n: x for n, x in (self.limits or {}).items() if n in known and n != minimised}
        return resource, limits, self.target if self.goal == "target" else None

    def weights_for(self, system: sw.System) -> dict[str, float]:
        """Empty unless the cost to minimise is a weighted sum of this table's resources."""
        weights = self.weights or {} if self.goal != "budget" else {}
        return {name: weights[name] for name in system.resources if name in weights}

    def prices_for(self, system: sw.System) -> dict[str, Any]:
        """Empty unless the least total cost is asked: then the price that suits this table, by its name in `solve`."""
        return {name: getattr(self, name) for name in [system.judged_by.price] if self.goal == "total"}
