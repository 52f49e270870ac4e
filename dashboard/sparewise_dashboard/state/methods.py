"""What the lecturer chooses on the Methods tab."""

import param

TITLES = {
    "kettelle": "Kettelle",
    "table": "Stage tables",
    "lagrange": "Lagrange",
    "sensitivity": "Sensitivity",
    "branch-and-bound": "Branch and bound",
    "concave": "Concave",
}


class MethodsInputs(param.Parameterized):
    method: "param.Selector[str]" = param.Selector(objects={title: name for name, title in TITLES.items()})
    pairing: "param.Selector[str]" = param.Selector(
        objects={"In pairs": "balanced", "One by one": "chain"}, doc="How Kettelle's method merges the stages."
    )
    step = param.Integer(default=1, bounds=(1, None), doc="The step on show, counted from 1.")
    multiplier = param.Number(
        default=None, bounds=(0, None), inclusive_bounds=(False, True), doc="A free choice of λ. None is the step's."
    )
