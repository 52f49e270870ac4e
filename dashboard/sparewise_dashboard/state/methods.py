"""What the lecturer chooses on the Methods tab."""

import param

from sparewise.inner.scenarios import POSITIVE, or_null, whole
from sparewise_dashboard.state.inputs import Inputs, Role, declare

TITLES = {
    "kettelle": "Kettelle",
    "table": "Stage tables",
    "lagrange": "Lagrange",
    "sensitivity": "Sensitivity",
    "branch-and-bound": "Branch and bound",
    "concave": "Concave",
}


class MethodsInputs(Inputs):
    method: "param.Selector[str]" = declare(
        param.Selector(objects={title: name for name, title in TITLES.items()}), role=Role.LEAD
    )
    pairing: "param.Selector[str]" = declare(
        param.Selector(
            objects={"In pairs": "balanced", "One by one": "chain"}, doc="How Kettelle's method merges the stages."
        ),
        role=Role.LEAD,
    )
    step = declare(param.Integer(default=1, bounds=(1, None), doc="The step on show, counted from 1."), whole(1))
    multiplier = declare(
        param.Number(
            default=None,
            bounds=(0, None),
            inclusive_bounds=(False, True),
            doc="A free choice of λ. None is the step's.",
        ),
        or_null(POSITIVE),
    )
