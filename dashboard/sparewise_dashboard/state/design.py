"""What the user asks on the Design tab."""

import param

import sparewise as sw
from sparewise.inner.designs import default_resource
from sparewise.inner.scenarios import ENTRY, TEXT, by_name, or_null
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
        param.ClassSelector(default=0.99, class_=(float, int, str), doc="The reliability to reach."),
        ENTRY,
        Role.QUESTION,
    )
    limits = declare(
        param.Dict(default={}, doc="Budgets on the other resources that go with the target."),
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
        param.Dict(default={}, doc="With any, a target minimises the sum of these resources times their weights."),
        by_name(ENTRY),
        Role.QUESTION,
        since=2,
    )
    price = declare(
        param.ClassSelector(
            default=None,
            class_=(float, int, str),
            doc="Of a failure, or of an hour down, for the least total cost. None picks a start.",
        ),
        or_null(ENTRY),
        Role.QUESTION,
        since=2,
    )
    scale: "param.Selector[str]" = declare(
        param.Selector(objects={"Nines": "nines", "Linear": "reliability", "Failure, log": "unreliability"}),
        formerly="reliability",
    )
    formula: "param.Selector[str]" = declare(
        param.Selector(objects=["none", *FORMULAS], doc="A continuous formula to draw over the staircase."),
        spelling=FORMULAS,
    )

    def applied_to(self, system: sw.System) -> tuple[str, dict[str, float], float | str | None]:
        """The resource, the budgets and the target, without what names a column that the table lacks."""
        resource = self.resource if self.resource in system.resources else default_resource(system)
        if self.goal == "budget":
            return resource, {n: x for n, x in (self.budget or {}).items() if n in system.resources}, None
        minimised = None if self.weights_for(system) else resource
        limits = {n: x for n, x in (self.limits or {}).items() if n in system.resources and n != minimised}
        return resource, limits, self.target

    def weights_for(self, system: sw.System) -> dict[str, float]:
        """Empty unless a target minimises a weighted sum of this table's resources."""
        weights = self.weights or {} if self.goal == "target" else {}
        return {name: weights[name] for name in system.resources if name in weights}
