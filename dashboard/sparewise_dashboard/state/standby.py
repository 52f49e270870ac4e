"""What the user asks on the Standby tab."""

from typing import Any, ClassVar

import param

from sparewise.files.scenarios.kinds import ENTRY, TEXT, or_null, whole
from sparewise.standby.times import TIME_UNITS
from sparewise_dashboard.state.inputs import Inputs, Role, declare

_START = {
    "rate": 1,
    "unit_cost": 1,
    "replacement_cost": 2,
    "horizon": 10,
    "distribution": "exponential",
    "shape": 2,
    "may_idle": False,
    "idle_cost": 4,
    "capped": False,
    "max_units": 4,
}
EXAMPLES: dict[str, dict[str, Any]] = {
    "must_run": _START,
    "may_idle": _START | {"may_idle": True},
    "erratum": _START | {"may_idle": True, "idle_cost": 2.5},
    "wear_out": _START | {"distribution": "weibull"},
    "early_failures": _START | {"distribution": "weibull", "shape": 0.7},
}


def _number(default: object, doc: str) -> Any:
    """Text is allowed, so that a mistyped number stays in its box and the engine says what is wrong with it."""
    return declare(param.Parameter(default=default, doc=doc), or_null(ENTRY) if default is None else ENTRY)


class StandbyInputs(Inputs):
    EXAMPLES: ClassVar = {
        name: values | {"iteration": None, "remaining": None, "time_unit": "years"} for name, values in EXAMPLES.items()
    }

    example: "param.Selector[str]" = declare(
        param.Selector(
            objects={
                "The system must run (Case 1)": "must_run",
                "The system may idle (Case 2)": "may_idle",
                "Where the paper's idle rule fails": "erratum",
                "Units that wear out": "wear_out",
                "Units that fail early": "early_failures",
                "Your own numbers": "own",
            },
            doc="Setting it loads that example.",
        ),
        TEXT,
        Role.LEAD,
    )
    time_unit: "param.Selector[str]" = declare(
        param.Selector(
            default="years",
            objects={name.title(): name for name in (*TIME_UNITS, "unnamed")},
            doc="Of the rate, the idle cost and every time. It names the numbers, and changes none.",
        ),
        since=2,
        formerly="unnamed",
    )
    rate = _number(_START["rate"], "λ, one over the mean life.")
    unit_cost = _number(_START["unit_cost"], "K, the cost of each unit.")
    replacement_cost = _number(_START["replacement_cost"], "L, the fixed cost of each purchase.")
    horizon = _number(_START["horizon"], "T, how long the system is needed.")
    distribution: "param.Selector[str]" = declare(
        param.Selector(objects={name.title(): name for name in ("exponential", "weibull", "gamma", "lognormal")})
    )
    shape = _number(_START["shape"], "The shape of a life that is not exponential.")
    may_idle = declare(param.Boolean(default=False, doc="Whether the system may be left failed, at `idle_cost`."))
    idle_cost = _number(_START["idle_cost"], "c, the cost of each unit of time spent idle.")
    capped = declare(param.Boolean(default=False, doc="Whether a batch is limited to `max_units`."))
    max_units = _number(_START["max_units"], "The cap on a batch.")
    iteration = _number(None, "n, the approximation on show. None is the limit.")
    remaining = _number(None, "The cursor, as time left. None is the horizon.")
    reach: "param.Selector[str]" = declare(
        param.Selector(objects={"Whole horizon": "whole", "Near the cursor": "near"})
    )
    costs: "param.Selector[str]" = declare(param.Selector(objects={"H − V": "excess", "H and V": "total"}))
    seed = declare(param.Integer(default=0, bounds=(0, None), doc="The seed of the simulated history."), whole(0))

    @property
    def named_unit(self) -> str | None:
        return self.time_unit if self.time_unit in TIME_UNITS else None

    @param.depends("example", watch=True)
    def _load_example(self) -> None:
        if self.example in EXAMPLES:
            self.param.update(self.EXAMPLES[self.example])

    @param.depends(*_START, watch=True)
    def _leave_example(self) -> None:
        if any(getattr(self, name) != value for name, value in EXAMPLES.get(self.example, {}).items()):
            self.example = "own"
