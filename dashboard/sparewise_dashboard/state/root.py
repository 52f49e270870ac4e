"""Everything that one visitor has entered."""

from typing import Any

import param

import sparewise as sw
from sparewise.inner.tables import COUNTED
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.invest import InvestInputs
from sparewise_dashboard.state.methods import MethodsInputs
from sparewise_dashboard.state.parts import PartsInputs
from sparewise_dashboard.state.standby import StandbyInputs
from sparewise_dashboard.state.whatif import WhatIfInputs


class State(param.Parameterized):
    """The parts table, which the tabs share, and each tab's own inputs. Setting them moves the widgets and plots."""

    example: "param.Selector[str]" = param.Selector(
        default="own",
        objects={example.title: key for key, example in EXAMPLES.items()} | {"Your own table": "own"},
        doc="The example that the table came from. Setting it loads that example.",
    )
    tab = param.String(default="design", doc="The tab on show, by its title in lower case.")
    parts: PartsInputs = param.ClassSelector(class_=PartsInputs, constant=True)  # type: ignore[assignment]
    design: DesignInputs = param.ClassSelector(class_=DesignInputs, constant=True)  # type: ignore[assignment]
    whatif: WhatIfInputs = param.ClassSelector(class_=WhatIfInputs, constant=True)  # type: ignore[assignment]
    methods: MethodsInputs = param.ClassSelector(class_=MethodsInputs, constant=True)  # type: ignore[assignment]
    invest: InvestInputs = param.ClassSelector(class_=InvestInputs, constant=True)  # type: ignore[assignment]
    standby: StandbyInputs = param.ClassSelector(class_=StandbyInputs, constant=True)  # type: ignore[assignment]

    def __init__(self, system: sw.System | None = None, *, example: str = next(iter(EXAMPLES))) -> None:
        super().__init__(
            parts=PartsInputs(),
            design=DesignInputs(),
            whatif=WhatIfInputs(),
            methods=MethodsInputs(),
            invest=InvestInputs(),
            standby=StandbyInputs(),
        )
        self._relabelling = False
        self.design.param.watch(self._count_what_is_named, ["budget", "limits", "resource"])
        if system is None:
            self.example = example
        else:
            self.load(system)

    def load(self, system: sw.System) -> None:
        """Replace the table with the user's own system, and let the dashboard choose its first budgets."""
        with param.parameterized.batch_call_watchers(self.design):
            self.design.param.update(budget=None, limits={}, goal="budget", resource=None)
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
        if system is not None and system.resources == (COUNTED,):
            named = {*(design.budget or ()), *(design.limits or ()), design.resource}
            if wanted := [name for name in system.other_columns if name in named]:
                self.parts.extra_resources = [*self.parts.extra_resources, *wanted]

    @param.depends("example", watch=True)
    def _load_example(self) -> None:
        if self._relabelling or self.example not in EXAMPLES:
            return
        example = EXAMPLES[self.example]
        with param.parameterized.batch_call_watchers(self.design):
            self.design.param.update(
                budget=dict(example.budget), target=example.target, limits={}, goal="budget", resource=None
            )
            self.parts.load(example.table(), mission_time=example.mission_time)
