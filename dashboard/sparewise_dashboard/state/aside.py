"""The user's own work, kept while an example is on show, and the menu that leads back to it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import param

from sparewise.files.scenarios.kinds import by_name, record
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.state.inputs import Input, Inputs, Role, as_saved, declare
from sparewise_dashboard.state.parts import PartsInputs
from sparewise_dashboard.state.spares.inputs import SparesInputs
from sparewise_dashboard.state.standby import StandbyInputs
from sparewise_dashboard.state.whatif import WhatIfInputs

OWN, EDITED = "own", " (edited)"
#: The inputs that go with each menu's table or numbers, by section.
_WORK: dict[str, dict[str, tuple[type[Inputs], list[str]]]] = {
    "design": {
        "parts": (PartsInputs, [*PartsInputs.declared(Role.TABLE, Role.QUESTION)]),
        "design": (DesignInputs, DesignInputs.question()),
        "whatif": (WhatIfInputs, ["locks", "existing"]),
    },
    "spares": {"spares": (SparesInputs, [*SparesInputs.declared(Role.TABLE, Role.QUESTION)])},
    "standby": {"standby": (StandbyInputs, [*next(iter(StandbyInputs.EXAMPLES.values()))])},
}
Values = dict[str, dict[str, Any]]  #: by section and name


def _declared(menu: str) -> dict[str, Input]:
    return {f"{at}.{name}": inputs.declared()[name] for at, (inputs, names) in _WORK[menu].items() for name in names}


def _shelf(menu: str) -> Any:
    kinds = {}
    for key, each in _declared(menu).items():
        section, name = key.split(".")
        default = _WORK[menu][section][0].param[name].default
        kinds[key] = replace(each.kind, since=each.since, default=each.to_data(default))
    work = param.Dict(default={}, doc="Plain data, under 'own' or under the name of the example that was edited.")
    return declare(work, by_name(record(kinds)), unlinked="the work that is set aside")


class AsideInputs(Inputs):
    """Saved with the other inputs, so that it outlasts a reload too."""

    SINCE = 3

    design = _shelf("design")
    spares = _shelf("spares")
    standby = _shelf("standby")


class ExampleMenu(param.Parameterized):
    """Follows one `example` label. Whenever that moves on from the user's own work, the work is set aside.

    Whoever replaces a table must be `relabelling` meanwhile, and set its label too.
    """

    options = param.Dict(default={}, doc="By title: each example, each that was edited, and the user's own work.")
    value = param.String(default="")

    def __init__(
        self,
        state: Any,
        name: str,
        owner: Any,
        apply: Callable[[str, Values], None],
        is_edited: Callable[[str, Values], bool] = lambda example, values: False,
    ) -> None:
        super().__init__()
        self._state, self._name, self._owner, self._apply, self._is_edited = state, name, owner, apply, is_edited
        self._label, self._values, self._busy = owner.example, self._now(), False
        owner.param.watch(self._relabelled, "example", onlychanged=False)
        state.aside.param.watch(self._list, name)
        for section, (_, names) in _WORK[name].items():
            getattr(state, section).param.watch(self._notice, names)
        self._list()

    def choose(self, option: str) -> None:
        example = option.removesuffix(EDITED)
        if option == self.value:
            return
        if option == example and example != OWN:
            self._owner.example = example
        elif example in self._shelf:
            self._set_aside()
            self._bring_back(example)

    @property
    def _shelf(self) -> Mapping[str, Any]:
        return getattr(self._state.aside, self._name)

    def _now(self) -> Values:
        work = _WORK[self._name].items()
        return {at: {name: getattr(getattr(self._state, at), name) for name in names} for at, (_, names) in work}

    def _relabelled(self, event: param.parameterized.Event) -> None:
        is_chosen = not self._busy and not getattr(self._owner, "relabelling", False)
        if is_chosen and event.new == event.old == self._label != OWN:  # which restores the example
            self._set_aside()
        now = self._now()
        untouched = all(now[at][name] is value for at, values in self._values.items() for name, value in values.items())
        if is_chosen and untouched and event.new == OWN != self._label and OWN in self._shelf:
            self._set_aside()
            self._bring_back(OWN)
        self._notice()

    def _notice(self, *events: param.parameterized.Event) -> None:
        if self._busy or (events and getattr(self._owner, "relabelling", False)):  # its label is still to come
            return
        if moved := self._owner.example != self._label:
            self._set_aside()
        self._label, self._values = self._owner.example, self._now()
        if moved and (self._label == OWN or self._is_edited(self._label, self._values)):  # as after an undo
            self._shelve(self._label, None)
        if moved or not events or any(event.obj.declared()[event.name].role is Role.TABLE for event in events):
            self._list()

    def _set_aside(self) -> None:
        from_example = self._label != OWN
        if not from_example or self._is_edited(self._label, self._values):
            flat = {f"{at}.{name}": value for at, values in self._values.items() for name, value in values.items()}
            self._shelve(self._label, {key: as_saved(each, flat[key]) for key, each in _declared(self._name).items()})

    def _bring_back(self, label: str) -> None:
        values: Values = {}
        for key, each in _declared(self._name).items():
            section, name = key.split(".")
            values.setdefault(section, {})[name] = each.from_data(self._shelf[label][key])
        self._busy = True
        try:
            self._apply(label, values)
        finally:
            self._busy = False
        self._label, self._values = self._owner.example, self._now()
        self._shelve(label, None)

    def _shelve(self, label: str, work: dict[str, Any] | None) -> None:
        others = {name: each for name, each in self._shelf.items() if name != label}
        setattr(self._state.aside, self._name, others if work is None else others | {label: work})

    def _list(self, *_: object) -> None:
        edited = self._label != OWN and self._is_edited(self._label, self._values)
        options = {}
        for title, name in self._owner.param.example.get_range().items():
            if name != OWN or OWN in (self._label, *self._shelf):
                options[title] = name
            if name != OWN and (name in self._shelf or (edited and name == self._label)):
                options[f"{title}, edited"] = name + EDITED
        self.param.update(options=options, value=self._label + EDITED * edited)
