"""What the lecturer chooses on the Methods tab."""

import param

from sparewise.files.scenarios.kinds import ENTRY, POSITIVE, by_name, or_null, whole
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
        param.Selector(objects={"Overview": "overview"} | {title: name for name, title in TITLES.items()}),
        role=Role.LEAD,
        formerly="kettelle",
    )
    source: "param.Selector[str]" = declare(
        param.Selector(
            objects={"Where the hull misses": "miss", "As in Design": "design", "Your own": "own"},
            doc="The question: a budget near the Design tab's at which the hull methods miss, that tab's, or `budget`.",
        ),
        role=Role.LEAD,
        since=2,
        formerly="design",
    )
    budget = declare(
        param.Dict(default={}, doc="This tab's own budgets. Setting it makes `source` own."),
        by_name(ENTRY),
        Role.LEAD,
        since=2,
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

    def __init__(self, **values: object) -> None:
        super().__init__(**values)
        self.param.watch(self._keep_in_step, ["source", "budget"])

    def forget_budget(self) -> None:
        """For a new table, to which the budgets do not apply."""
        if self.source == "own":
            self.source = "miss"

    def _keep_in_step(self, *events: param.parameterized.Event) -> None:
        if self.budget and any(event.name == "budget" for event in events):
            self.source = "own"
        elif self.budget and self.source != "own":
            self.budget = {}
