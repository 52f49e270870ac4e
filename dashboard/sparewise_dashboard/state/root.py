"""Everything that one visitor has entered."""

from typing import Any

import param

import sparewise as sw
from sparewise.inner.scenarios import TEXT, choice
from sparewise.inner.tables import COUNTED
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.inputs import Inputs, Role, declare, section
from sparewise_dashboard.state.invest import InvestInputs
from sparewise_dashboard.state.methods import MethodsInputs
from sparewise_dashboard.state.parts import PartsInputs
from sparewise_dashboard.state.spares.inputs import SparesInputs
from sparewise_dashboard.state.spares.opening import WithSpares
from sparewise_dashboard.state.standby import StandbyInputs
from sparewise_dashboard.state.whatif import WhatIfInputs


class State(Inputs):
    """The parts table, which the tabs share, and each tab's own inputs. Setting them moves the widgets and plots."""

    # A file holds the example only as a label, beside its table, so examples may come and go.
    example: "param.Selector[str]" = declare(
        param.Selector(
            default="own",
            objects={example.title: key for key, example in EXAMPLES.items()} | {"Your own table": "own"},
            doc="The example that the table came from. Setting it loads that example.",
        ),
        TEXT,
    )
    tab = declare(
        param.String(default="design", doc="The tab on show, by its title in lower case."),
        choice("design", "methods", "invest", "standby", "spares"),
    )
    design: DesignInputs = section(DesignInputs)
    parts: PartsInputs = section(PartsInputs)
    whatif: WhatIfInputs = section(WhatIfInputs)
    methods: MethodsInputs = section(MethodsInputs)
    invest: InvestInputs = section(InvestInputs)
    standby: StandbyInputs = section(StandbyInputs)
    spares: SparesInputs = section(SparesInputs)

    def __init__(self, system: sw.System | None = None, *, example: str = next(iter(EXAMPLES))) -> None:
        super().__init__(**{name: inputs() for name, inputs in self.sections().items()})
        self._relabelling = False
        self.design.param.watch(self._count_what_is_named, ["budget", "limits", "resource", "weights"])
        self.parts.param.watch(self._count_what_is_named, "unchecked")
        if system is None:
            self.example = example
        else:
            self.load(system)

    @classmethod
    def sections(cls) -> dict[str, type[Inputs]]:
        held = {name: getattr(each, "class_", None) for name, each in cls.param.objects(False).items()}
        return {
            name: inputs for name, inputs in held.items() if isinstance(inputs, type) and issubclass(inputs, Inputs)
        }

    @classmethod
    def with_spares(cls, found: WithSpares) -> "State":
        state = cls(found.system)
        state.spares.load(**found.spares)
        state.tab = "spares" if found.leads else "design"
        return state

    def load(self, system: sw.System) -> None:
        """Replace the table with the user's own system, and let the dashboard choose its first budgets."""
        self.methods.forget_budget()
        with param.parameterized.batch_call_watchers(self.design):
            self.design.param.update(self.design.opening(system))
            self.parts.load_system(system)
        self.example = "own"

    def replace(self, example: str, parts: dict[str, Any], design: dict[str, Any]) -> None:
        """Change the table and the question at once, and name their example without loading it."""
        with param.parameterized.batch_call_watchers(self.design):
            self.design.param.update(design)
            self.parts.param.update(parts)
        self._relabelling = True
        try:
            self.example = example
        finally:
            self._relabelling = False

    def _count_what_is_named(self, *_: param.parameterized.Event) -> None:
        """In a table with no resource, a numeric column becomes one when the question names it."""
        system, design = self.parts.system, self.design
        if system is not None and not self.parts.unchecked and system.resources == (COUNTED,):
            named = {*(design.budget or ()), *(design.limits or ()), *(design.weights or ()), design.resource}
            if wanted := [name for name in system.other_columns if name in named]:
                self.parts.extra_resources = [*self.parts.extra_resources, *wanted]

    @param.depends("example", watch=True)
    def _load_example(self) -> None:
        if self._relabelling or self.example not in EXAMPLES:
            return
        example = EXAMPLES[self.example]
        self.methods.forget_budget()
        with param.parameterized.batch_call_watchers(self.design):
            self.design.param.update(
                self.design.defaults(Role.QUESTION), budget=dict(example.budget), target=example.target
            )
            self.parts.load(example.table(), mission_time=example.mission_time, structure=example.structure)
