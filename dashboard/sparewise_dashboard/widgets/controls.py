"""Buttons, toggles, menus and boxes as plain data, and the one component that draws any number of them.

A page pays for each Panel component, on the server and in the browser. A `Control` is not one: it costs next to
nothing, and a whole group shares one `Controls`. `controls.js` is the other half.
"""

import json
from base64 import b64decode
from collections.abc import Callable, Mapping
from itertools import count
from pathlib import Path
from typing import Any, ClassVar, Self

import panel as pn
import param
from panel.custom import JSComponent

from sparewise_dashboard.views.theme import STYLES

_KEYS = count()
_STYLES = Path(__file__).with_name("controls.css").read_text(encoding="utf-8")


class Control(pn.viewable.Viewer):
    """It may also stand alone in a layout, and then takes Panel's `margin`, `width` and so on."""

    KIND: ClassVar[str]  #: which function of controls.js draws it
    SHOWN: ClassVar[tuple[str, ...]] = ()  #: the further parameters that its drawing depends on

    label = param.String(default="")
    visible = param.Boolean(default=True)
    disabled = param.Boolean(default=False)
    look = param.String(default="", doc="Classes of controls.css.")

    def __init__(self, **params: Any) -> None:
        self._layout = {name: params.pop(name) for name in [*params] if name not in self.param}
        super().__init__(**params)
        self.key = next(_KEYS)
        self._alone: Controls | None = None

    def __panel__(self) -> "Controls":
        if self._alone is None:
            self._alone = Controls(self, **self._layout)
        return self._alone

    @property
    def on_show(self) -> bool:
        return self.visible

    def described(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("label", "disabled", "look", *self.SHOWN)}

    def act(self, value: Any) -> object:
        """Take what the user did. Whatever this returns goes back to the browser."""


class Controls(JSComponent):
    """A row of controls, which wraps.

    The browser sends what the user does as messages and never sets a parameter, so it cannot send back a value that
    Python has since replaced. It shows the user's choice until it hears that the message is done.
    """

    drawn = param.String(default="{}", doc="JSON: the controls on show, and the last message done.")

    _esm = Path(__file__).with_name("controls.js")

    def __init__(self, *controls: Control, stylesheets: tuple[str, ...] = (), **layout: Any) -> None:
        self._controls: tuple[Control, ...] = controls
        self._done = ""
        sheets = [*[STYLES] * any(isinstance(each, Text) for each in controls), _STYLES, *stylesheets]
        super().__init__(**{"margin": 0} | layout | self._drawing(), stylesheets=sheets)
        self._watchers = self._watch()

    def hold(self, *controls: Control) -> None:
        """Show these in place of the present ones. Only a group that began with a `Text` has the styles for one."""
        for watcher in self._watchers:
            watcher.inst.param.unwatch(watcher)
        self._controls = controls
        self._watchers = self._watch()
        self._draw()

    def _watch(self) -> list[param.parameterized.Watcher]:
        common = ("label", "visible", "disabled", "look")
        return [each.param.watch(self._draw, [*common, *each.SHOWN]) for each in self._controls]

    def _drawing(self) -> dict[str, Any]:
        shown = [{"key": each.key, "kind": each.KIND, **each.described()} for each in self._controls if each.on_show]
        return {"drawn": json.dumps({"controls": shown, "done": self._done}), "visible": bool(shown)}

    def _draw(self, *_: object) -> None:
        self.param.update(self._drawing())

    def _handle_msg(self, data: dict) -> None:
        try:
            for control in self._controls:
                is_meant = control.key == data["key"] and control.visible and not control.disabled
                if is_meant and (reply := control.act(data["value"])) is not None:
                    self._send_msg({"to": data["serial"], "reply": reply})
        finally:
            self._done = data["serial"]
            self._draw()


class Text(Control):
    """In the house style. The caller escapes whatever a user wrote."""

    KIND, SHOWN = "text", ("object",)

    object = param.String(default="")

    @property
    def on_show(self) -> bool:
        return self.visible and bool(self.object)


class Button(Control):
    """It looks like a link, unless its look is "filled" or "outlined"."""

    KIND = "button"

    clicks = param.Integer(default=0)

    def __init__(self, on_click: Callable[[Any], Any], **params: Any) -> None:
        super().__init__(**{"align": "center"} | params)
        self.param.watch(on_click, "clicks")

    def act(self, value: Any) -> None:
        self.clicks += 1


class Download(Control):
    KIND = "download"

    def __init__(self, text: Callable[[], str], filename: str, **params: Any) -> None:
        super().__init__(**{"align": "center"} | params)
        self._text, self._filename = text, filename

    def act(self, value: Any) -> dict[str, str]:
        return {"name": self._filename, "text": self._text()}


class FilePicker(Control):
    """`take` gets a file's name and content, and `refuse` whether it was too large or else could not be read.

    The file comes in pieces, because a websocket closes on a large message.
    """

    KIND, SHOWN = "upload", ("most_bytes",)

    most_bytes = param.Integer()

    def __init__(self, take: Callable[[str, bytes], None], refuse: Callable[[bool], None], **params: Any) -> None:
        super().__init__(**{"align": "center"} | params)
        self._take, self._refuse, self._received = take, refuse, bytearray()

    def act(self, value: Any) -> None:
        if "piece" not in value or value["size"] > self.most_bytes:
            self._refuse(value["size"] > self.most_bytes)
            return
        del self._received[value["offset"] :]
        self._received += b64decode(value["piece"])
        if len(self._received) >= value["size"]:
            content, self._received = bytes(self._received), bytearray()
            self._take(value["name"], content)


class Input(Control):
    SHOWN: ClassVar[tuple[str, ...]] = ("value",)

    value: Any = param.Parameter(default=None)

    @classmethod
    def from_param(cls, parameter: Any, **params: Any) -> Self:
        """Keep the control and a parameter of an instance in step."""
        owner, name = parameter.owner, parameter.name
        options = {"options": parameter.get_range()} if isinstance(parameter, param.Selector) else {}
        control = cls(**{"label": parameter.label} | options | params, value=getattr(owner, name))

        def enter(_: object) -> None:
            if getattr(owner, name) != control.value:
                setattr(owner, name, control.value)

        owner.param.watch(lambda _: control.param.update(value=getattr(owner, name)), name)
        control.param.watch(enter, "value")
        return control


class Checkbox(Input):
    """With the look "switch" it is one."""

    KIND = "checkbox"

    def act(self, value: Any) -> None:
        self.value = bool(value)


class Field(Input):
    """A box for text, which is entered by Enter or by leaving it."""

    KIND, SHOWN = "field", ("value", "placeholder", "complaint")

    value = param.String(default="")
    placeholder = param.String(default="")
    complaint = param.String(default="")
    enters = param.Integer(default=0, doc="How often Enter was pressed.")

    def act(self, value: Any) -> None:
        if value is None:
            self.enters += 1
        else:
            self.value = value


class TextArea(Control):
    """What is typed is never sent back, since it may be megabytes."""

    KIND, SHOWN = "area", ("most_characters",)

    value = param.String(default="")
    most_characters = param.Integer()

    def act(self, value: Any) -> None:
        self.value = value


class Select(Input):
    """A choice comes back by its label, so it is never taken for another when the options have changed meanwhile."""

    KIND = "select"
    SHOWN: ClassVar[tuple[str, ...]] = ("value", "options")

    options: Any = param.Parameter(default=(), doc="The values by their labels, or values that are their own labels.")

    @property
    def _labelled(self) -> Mapping[str, Any]:
        return self.options if isinstance(self.options, Mapping) else {str(each): each for each in self.options}

    @property
    def values(self) -> list[Any]:
        return list(self._labelled.values())

    def described(self) -> dict[str, Any]:
        chosen = next((label for label, value in self._labelled.items() if value == self.value), None)
        return super().described() | {"options": list(self._labelled), "value": chosen}

    def act(self, value: Any) -> None:
        if value in self._labelled:
            self.value = self._labelled[value]


class Toggle(Select):
    """A button for each option. With the look "pills", pressing the chosen one leaves None chosen."""

    KIND, SHOWN = "toggle", ("value", "options", "marked")

    marked = param.List(doc="The labels that have a dot, for being in use.")

    def act(self, value: Any) -> None:
        if value is None:
            self.value = None
        else:
            super().act(value)


class Pages(Input):
    """The first page is 0."""

    KIND, SHOWN = "pages", ("value", "count")

    value = param.Integer(default=0)
    count = param.Integer(default=1)

    def act(self, value: Any) -> None:
        self.value = max(min(value, self.count - 1), 0)
