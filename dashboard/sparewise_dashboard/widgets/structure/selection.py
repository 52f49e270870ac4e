"""Selecting stages: the block diagram's blocks, and the bar at the foot of the window that acts on them."""

from collections.abc import Callable
from html import escape
from importlib.resources import files

import param
from panel.custom import JSComponent

from sparewise.files.trees.galileo import is_tree_text
from sparewise.support.formatting import listed
from sparewise_dashboard.state.history import History
from sparewise_dashboard.state.parts import PartsInputs
from sparewise_dashboard.state.selection import Selection
from sparewise_dashboard.views.diagram import stage_label
from sparewise_dashboard.views.theme import STYLES
from sparewise_dashboard.widgets.structure.text import SHEETS


class SelectionBar(JSComponent):
    """It floats, since a long table and its diagram are seldom in view together."""

    words = param.String(default="", doc="As markup.")
    actions = param.String(default="", doc="As markup. Each button's value names what it does.")

    _esm = files(__package__).joinpath("bar.js").read_text(encoding="utf-8")

    def __init__(self, parts: PartsInputs, selection: Selection, history: History) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0, stylesheets=list(SHEETS), css_classes=["floating"])
        self._parts, self._selection, self._history = parts, selection, history
        parts.param.watch(self._show, ["notice", "table"], precedence=2)
        selection.param.watch(self._show, "stages")

    def _handle_msg(self, data: dict) -> None:
        act, k = data["act"], str(data.get("k"))
        self._parts.tell("")
        if act == "undo":
            self._history.undo()
        elif act == "series":
            self._selection.ungroup()
        elif act == "assemble" and self._selection.stages:
            self._selection.assemble()
        elif act == "out" and self._selection.stages:
            self._selection.take_out()
        elif act == "parallel":
            self._selection.group(1)
        elif act == "vote" and k.isdecimal() and len(k) < 9:
            self._selection.group(int(k))
        elif act == "vote":
            self._parts.tell("Nothing was changed. Give the number of these that must work.")
        else:
            self._selection.clear()

    def _show(self, *_: object) -> None:
        names, notice = self._selection.stages, self._parts.notice
        words, actions = [escape(notice)] * bool(notice), []
        if notice and self._parts.notice_undoes:
            actions.append(_button("undo", "Take it back"))
        elif names:
            words.insert(0, f"<b>{len(names):,} selected:</b> {escape(listed([*map(stage_label, names)], 4))}.")
            if self._parts.is_safety_function:
                words.append("A safety function has no structure or assemblies: give redundant units a vote.")
            elif is_tree_text(self._parts.structure):
                words.append("Their gates are in the structure's box.")
            elif self._parts.has_feeders():
                words.append("The structure comes from the column fed_by.")
            else:
                words += ["Select another to group them."] * (len(names) == 1)
                actions += [_button("assemble", "Make an assembly")] * (len(names) > 1)
                actions += [_button("out", "Out of the assembly")] * self._selection.is_in_an_assembly
                actions += [_button("parallel", "In parallel")] * (len(names) > 1)
                k = f'<input type="number" min="1" max="{len(names)}" value="2" aria-label="How many must work, k">'
                actions += [f'<span class="vote">{k}{_button("vote", "of these")}</span>'] * (len(names) > 2)
                actions += [_button("series", "In series")] * bool(self._parts.structure.strip())
        close = '<button value="close" class="close" aria-label="Close, and clear the selection">✕</button>'
        self.param.update(words=" ".join(words), actions="".join([*actions, close]) * bool(words))


def _button(act: str, label: str) -> str:
    return f'<button value="{act}">{label}</button>'


class LiveDiagram(JSComponent):
    """Like `LiveMarkup`, but each figure is a button, and the focus and the scroll outlast a new design."""

    object = param.String(default="")
    selected = param.List(item_type=int, doc="Stages, by number.")

    _esm = files(__package__).joinpath("diagram.js").read_text(encoding="utf-8")

    def __init__(self, on_press: Callable[[int], None]) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0, stylesheets=[STYLES])
        self._on_press = on_press

    def _handle_msg(self, data: dict) -> None:
        self._on_press(data["stage"])
