"""Everything that one visitor has entered."""

from collections.abc import Collection
from typing import Any

import param

import sparewise as sw
from sparewise.files.scenarios.kinds import TEXT, choice
from sparewise.model.columns import COUNTED
from sparewise_dashboard.state.aside import AsideInputs, ExampleMenu, Values
from sparewise_dashboard.state.assemblies import column_of
from sparewise_dashboard.state.design import DesignInputs, budgeted
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.inputs import Inputs, Role, declare, section
from sparewise_dashboard.state.invest import InvestInputs
from sparewise_dashboard.state.loading import Loaded, WithExamples, question_for, same_cells
from sparewise_dashboard.state.methods import MethodsInputs
from sparewise_dashboard.state.names import resolve_names
from sparewise_dashboard.state.parts import PartsInputs, inputs_for, is_safety_table
from sparewise_dashboard.state.spares.inputs import SparesInputs
from sparewise_dashboard.state.spares.lists import WithSpares
from sparewise_dashboard.state.standby import StandbyInputs
from sparewise_dashboard.state.whatif import WhatIfInputs


class State(WithExamples):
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
    aside: AsideInputs = section(AsideInputs)  # last, so that a scenario's own is restored last

    def __init__(self, system: sw.System | None = None, *, example: str = next(iter(EXAMPLES))) -> None:
        super().__init__(**{name: inputs() for name, inputs in self.sections().items()})
        for question, source in ((self.design, self.parts), (self.methods, self.parts), (self.spares, self.spares)):
            resolve_names(question, source)
        self.design.param.watch(self._count_what_is_named, ["budget", "limits", "resource", "weights"])
        self.parts.param.watch(self._count_what_is_named, "unchecked")
        if system is None:
            self.example = example
        else:
            self.load(system)
        #: Each tab's menu of examples.
        self.menus = {
            "design": ExampleMenu(self, "design", self, self._put_back, _is_edited),
            "spares": ExampleMenu(self, "spares", self.spares, self.spares.put_back, self.spares.is_edited),
            "standby": ExampleMenu(self, "standby", self.standby, self._put_back_standby),
        }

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

    def load(self, system: sw.System | Loaded) -> None:
        """Replace the table with the user's own. An upload that revises the one on show keeps what was asked of it."""
        if isinstance(system, sw.System):
            loaded, kept = Loaded(inputs_for(system), system, [each.name for each in system.every_stage], ()), {}
        else:
            loaded, kept = system, self._settings_for(system)
        is_revision = loaded is system and self._is_revised_by(loaded)
        changes_kind = self._changes_kind(loaded)
        if is_revision:
            asked = question_for(
                {name: getattr(self.design, name) for name in self.design.question()}, loaded.resources
            )
        else:
            self.methods.forget_budget()
            asked = self.design.opening(loaded.system)
        if changes_kind:  # a PFD would be read as a reliability, or the reverse
            asked["target"] = self.design.param.target.default if self.parts.is_safety_function else "SIL2"
        had_structure = bool(self.parts.structure.strip()) or self.parts.has_feeders()
        self.replace("own", self.parts.defaults() | loaded.inputs | kept, asked)
        self._source = loaded.source
        self._keep_what_ifs(loaded.names if is_revision else ())
        if had_structure and not (self.parts.structure or self.parts.has_feeders()):
            self.parts.tell("The last table's structure does not apply to this one, whose stages are in series.")

    def replace(self, example: str, parts: dict[str, Any], design: dict[str, Any]) -> None:
        """Change the table and the question at once, and name their example without loading it."""
        with self._relabelled():
            with param.parameterized.batch_call_watchers(self.design):
                self.design.param.update(design)
                self.parts.param.update(parts)
            self.example = example

    def _is_revised_by(self, loaded: Loaded) -> bool:
        return loaded.revises(self.parts.stage_names(), self._source, self.example == "own")

    def _changes_kind(self, loaded: Loaded) -> bool:
        """Whether one of the two tables is a safety function, and the other is not."""
        return self.parts.is_safety_function != is_safety_table(loaded.inputs["table"])

    def _settings_for(self, loaded: Loaded) -> dict[str, Any]:
        """Those that the user chose, and that the file leaves open. An example's own do not carry over."""
        parts, given, example = self.parts, loaded.inputs, EXAMPLES.get(self.example)
        is_revision, kept = self._is_revised_by(loaded), dict[str, Any]()
        is_chosen = is_revision or example is None or example.mission_time not in (None, parts.mission_time)
        if self._changes_kind(loaded):  # a mission is no life
            return kept
        if is_chosen and not given.get("mission_time") and parts.system and parts.system.mission_time:
            kept["mission_time"] = parts.mission_time
        if not is_revision:
            return kept
        table = given["table"]
        if not given.get("structure") and column_of(table, "fed_by") is None:  # its box names a stage that has gone
            kept["structure"] = parts.structure
        if column_of(table, "mttr") is not None and given.get("measure") != "reliability":
            kept |= {"measure": parts.measure, "period": given.get("period", parts.period)}
        counted = [name for name in parts.extra_resources if name in table]
        kept["extra_resources"] = list(dict.fromkeys([*given.get("extra_resources", ()), *counted]))
        switches = ["mixing", "redesign", *["shelf"] * (column_of(table, "turnaround") is not None)]
        return kept | {name: getattr(parts, name) or given.get(name, False) for name in switches}

    def _keep_what_ifs(self, stages: Collection[str]) -> None:
        """A lock is for a stage of one table, however another table names its own."""
        for name in ("locks", "existing"):
            held = getattr(self.whatif, name) or {}
            if held.keys() - set(stages):
                setattr(self.whatif, name, {stage: count for stage, count in held.items() if stage in stages})

    def _put_back(self, example: str, work: Values) -> None:
        self.methods.forget_budget()
        self.replace(example, work["parts"], work["design"])
        self.whatif.param.update(work["whatif"])

    def _put_back_standby(self, example: str, work: Values) -> None:
        self.standby.param.update(work["standby"], example=example)

    def _count_what_is_named(self, *_: param.parameterized.Event) -> None:
        """In a table with no resource, a numeric column becomes one when the question names it."""
        system, design = self.parts.system, self.design
        if system is not None and not self.parts.unchecked and system.resources == (COUNTED,):
            named = {*(design.budget or ()), *(design.limits or ()), *(design.weights or ()), design.resource}
            named -= {*budgeted(system)}
            self.parts.count_as_resources(*(name for name in system.other_columns if name in named))

    def _load_example(self) -> None:
        if self.example not in EXAMPLES:
            return
        example = EXAMPLES[self.example]
        self.methods.forget_budget()
        with param.parameterized.batch_call_watchers(self.design):
            self.design.param.update(
                self.design.defaults(Role.QUESTION), budget=dict(example.budget), target=example.target
            )
            settings = {name: getattr(example, name) for name in ("mission_time", "structure", "shelf")}
            self.parts.load(example.table(), units=dict(example.units), **settings)
        self._keep_what_ifs(())


def _is_edited(name: str, work: Values) -> bool:
    parts, example = work["parts"], EXAMPLES[name]
    return parts["structure"] != example.structure or not same_cells(parts["table"], example.table())
