"""The buttons and menus under a table."""

import json
from collections.abc import Callable, Mapping
from importlib.resources import files

import param
from panel.custom import JSComponent

Action = Callable[[], object]


def source(*names: str) -> str:
    """The text of these files of scripts or styles."""
    return "\n".join(files(__package__).joinpath(name).read_text(encoding="utf-8") for name in names)


class Tools(JSComponent):
    """A choice comes back by its label, and not its position, which a second click would find changed."""

    labels = param.String(default="[]", doc="JSON: each button's label, with those of its menu or null.")

    _esm = source("common.js", "tools.js")

    def __init__(self) -> None:
        super().__init__(margin=0, stylesheets=[_STYLES])
        self._offered: dict[str, Action | Mapping[str, Action]] = {}

    def offer(self, tools: Mapping[str, Action | Mapping[str, Action] | None]) -> None:
        """A button for each action and a menu for each mapping, but nothing for None or an empty menu."""
        self._offered = {label: tool for label, tool in tools.items() if tool}
        self.labels = json.dumps([[label, None if callable(x) else list(x)] for label, x in self._offered.items()])

    def _handle_msg(self, data: dict) -> None:
        tool = self._offered.get(data["tool"])
        action = tool.get(data["choice"]) if isinstance(tool, Mapping) else tool
        if action:
            action()


_STYLES = source("tools.css")
