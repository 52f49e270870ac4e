"""The list of items as the user typed it, the fleet that draws on it, and what is asked of its stock."""

from collections.abc import Mapping
from copy import deepcopy
from functools import partial
from typing import Any, ClassVar

import pandas as pd
import param

import sparewise as sw
from sparewise.files.meaning.table import Table
from sparewise.files.meaning.vocabulary import find_name
from sparewise.files.scenarios.kinds import ENTRY, TEXT, by_name, or_null
from sparewise.model.measures import STOCK_MEASURES
from sparewise.model.question import counted_resource
from sparewise.stock.lists import read_stock_list
from sparewise.stock.stock import design_of, label_of
from sparewise_dashboard.state.inputs import Role, as_text, declare
from sparewise_dashboard.state.loading import Understood, Upload, WithExamples, question_for, same_cells
from sparewise_dashboard.state.spares.examples import OFFERED
from sparewise_dashboard.state.spares.lists import inputs_for, renamed, understood
from sparewise_dashboard.state.structure import names_in
from sparewise_dashboard.state.table import ListInputs, declare_list

_FLEET = ("fleet", "bases", "mission_time", "measure")
_ASKED = ("goal", "budget", "target", "limits", "resource")
_READ_FROM = ("table", "extra_resources", "warnings", "confidence", *_FLEET)
_BLANK: dict[str, Any] = {
    "units": {},
    "extra_resources": [],
    "warnings": [],
    **dict.fromkeys(("confidence", "bases", "mission_time", "budget", "resource")),
    "fleet": 1,
    "measure": next(iter(STOCK_MEASURES)),
    "goal": "budget",
    "target": 0.95,
    "limits": {},
}


def _entry(name: str, doc: str) -> Any:
    """Text is allowed, so that a mistake stays in its box and the engine says what is wrong with it."""
    default = _BLANK[name]
    return declare(param.Parameter(default, doc=doc), or_null(ENTRY) if default is None else ENTRY, Role.QUESTION)


class SparesInputs(WithExamples, ListInputs):
    """`table` has a row for each item. Assign a new dictionary to `budget` or `limits`: a change inside is missed."""

    SINCE = 2
    NEW_NAME = "Item {}"
    EXAMPLES: ClassVar = {name: _BLANK | dict(example.inputs) for name, example in OFFERED.items()}

    example: "param.Selector[str]" = declare(
        param.Selector(
            objects={example.title: name for name, example in OFFERED.items()} | {"Your own list": "own"},
            doc="The example that the list came from. Setting it loads that example.",
        ),
        TEXT,
        Role.LEAD,
    )
    table, units, extra_resources, warnings = declare_list("your list of spares")
    fleet = _entry("fleet", "The number of systems that share the stock.")
    bases = _entry("bases", "The number of bases behind the depot. None is one site.")
    mission_time = _entry("mission_time", "How long an item with no turnaround must last: hours, or as in '90 days'.")
    confidence = _entry("confidence", "Of the upper bound on rates from field counts. None estimates them.")
    measure: "param.Selector[str]" = declare(
        param.Selector(objects={label_of(name).capitalize(): name for name in STOCK_MEASURES}), role=Role.QUESTION
    )
    goal: "param.Selector[str]" = declare(
        param.Selector(
            objects={"Best within a budget": "budget", "Cheapest for a target": "target", "As held": "held"}
        ),
        role=Role.QUESTION,
    )
    budget = declare(
        param.Dict(default=None, doc="By resource. None picks a start."), or_null(by_name(ENTRY)), Role.QUESTION
    )
    target = _entry("target", "The measure to reach; for backorders, a number of units.")
    limits = declare(param.Dict(default={}, doc="Budgets that go with the target."), by_name(ENTRY), Role.QUESTION)
    resource = declare(
        param.String(default=None, doc="Along the staircase; a target minimises it."), or_null(TEXT), Role.QUESTION
    )
    scale: "param.Selector[str]" = declare(param.Selector(objects={"Log": "log", "Linear": "linear"}))

    def __init__(self) -> None:
        super().__init__(**self._of_example(next(iter(OFFERED))))

    def load(self, table: pd.DataFrame, source: str = "", **inputs: Any) -> None:
        """Replace the list with the user's own. The inputs that are not given go back to their defaults."""
        self._source = source
        values = deepcopy(_BLANK) | {"target": usual_target(inputs.get("measure"))} | inputs
        self.replace(values | {"table": as_text(table), "example": "own"})

    def load_stock(self, stock: sw.Stock) -> None:
        """Open on the list that a stock was chosen from, with what it uses as the budget; or on it as held."""
        system = design_of(stock).system
        budget = {renamed(system).get(name, name): x for name, x in stock.usage.items()}
        self.load(**inputs_for(system), **{"goal": "held"} if stock.as_held else {"budget": budget})

    def replace(self, values: Mapping[str, Any]) -> None:
        """Change several inputs at once, and name their example without loading it."""
        with self._relabelled():
            self.param.update(**values)

    def put_back(self, example: str, work: Mapping[str, Mapping[str, Any]]) -> None:
        self.replace({**work["spares"], "example": example})

    @classmethod
    def is_edited(cls, example: str, work: Mapping[str, Mapping[str, Any]]) -> bool:
        return not same_cells(work["spares"]["table"], cls.EXAMPLES[example]["table"])

    def interpret(self, table: Table, upload: Upload) -> Understood:
        """The arguments of `load` for an uploaded list.

        A fleet and a measure that the user chose carry over to it, and an example's do not. A revision of the list on
        show keeps its question too.
        """
        in_use, example = {name: getattr(self, name) for name in _FLEET}, self.EXAMPLES.get(self.example, {})
        chosen = {name: x for name, x in in_use.items() if name not in example or x != example[name]}
        found = understood(table, chosen, upload)
        names = names_in(self.table, None)
        if not found.value.revises(names, self._source, self.example == "own"):
            return found._replace(value=found.value.inputs | {"source": found.value.source})
        found = found if chosen == in_use else understood(table, in_use, upload)
        asked = question_for({name: getattr(self, name) for name in _ASKED}, found.value.resources)
        asked |= {} if found.value.inputs.get("measure", self.measure) == self.measure else {"target": None}
        kept = {name: x for name, x in asked.items() if name != "target" or x is not None}
        return found._replace(value=kept | found.value.inputs | {"source": found.value.source})

    def applied_to(self, system: sw.System) -> tuple[str, dict[str, Any], float | str | None]:
        """The resource, the budgets and the target, without what names a column that the list lacks."""
        resource = find_name(self.resource or "", system.resources) or counted_resource(system)
        budget = {own: x for name, x in self.budgets.items() if (own := find_name(name, system.resources))}
        if self.goal != "target":
            return resource, budget, None
        return resource, {name: x for name, x in budget.items() if name != resource}, self.target

    @property
    def budgets(self) -> dict[str, Any]:
        """Those that go with the goal."""
        return {"budget": self.budget, "target": self.limits}.get(self.goal) or {}

    @param.depends(*_READ_FROM, watch=True)
    def read(self) -> None:
        """Every change calls this. The list that a page starts on waits for the tab, which most visitors never open."""
        typed = {name: getattr(self, name) for name in _READ_FROM}
        typed["may_have_gaps"] = self.goal == "held"
        typed["named"] = [*(self.budget or ()), *(self.limits or ()), *filter(None, [self.resource])]
        self._check(partial(_system, typed))

    @param.depends("budget", "limits", "resource", watch=True)
    def _count_what_is_named(self) -> None:
        """As on the command line, a numeric column becomes a resource when the question names it."""
        if self.system and not self.unchecked:
            named = {*(self.budget or ()), *(self.limits or ()), self.resource}
            if not named.isdisjoint(self.system.other_columns):
                self.read()

    @param.depends("goal", watch=True)
    def _read_gaps_anew(self) -> None:
        """A missing price is a fault only while there is something to buy."""
        if self.error or self.unchecked or (self.system and self.system.reading.lacking):
            self.read()

    def _load_example(self) -> None:
        if self.example in self.EXAMPLES:
            self.param.update(self._of_example(self.example))

    @classmethod
    def _of_example(cls, name: str) -> dict[str, Any]:
        return deepcopy(dict(cls.EXAMPLES[name]))


def usual_target(measure: str | None) -> float:
    return 1 if measure and STOCK_MEASURES[measure].falls else _BLANK["target"]


def _system(typed: dict[str, Any]) -> sw.System:
    system = read_stock_list(typed["table"], decimal=".", **{name: typed[name] for name in (*_FLEET, "confidence")})
    wanted, gaps = {*typed["extra_resources"], *typed["named"]}, set(system.reading.lacking)
    wanted = wanted - gaps if typed["may_have_gaps"] else wanted | gaps
    return system.with_resources(name for name in system.other_columns if name in wanted).with_warnings(
        typed["warnings"]
    )
