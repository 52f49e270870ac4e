"""The box in which the structure is typed, with names completed and a mistake shown in its place."""

import json
from html import escape
from importlib.resources import files

import param
from panel.custom import JSComponent

from sparewise.files.parts.structure.text import quoted
from sparewise.files.trees.galileo import is_tree_text
from sparewise.support.errors import StructureError
from sparewise_dashboard.state.parts import PartsInputs
from sparewise_dashboard.views.theme import STYLES, messages

SHEETS = [STYLES, files(__package__).joinpath("structure.css").read_text(encoding="utf-8")]
_AROUND = 40  # characters on each side of a mistake
_HELP = (
    '<p class="note">Write <b>a or b</b>, <b>a and b</b>, <b>2 of (a, b, c)</b> and brackets, then press Enter; or '
    "select blocks or rows. Stages that you leave out are in series.</p>"
)
_OF_A_TREE = (
    '<p class="note">These gates speak of failures: <b>"G" and "a" "b";</b> occurs when both have failed. There are '
    "also <b>or</b> and <b>2of3</b>. Press Enter after an edit.</p>"
)
_FROM_FEEDERS = (
    '<p class="note">The structure comes from the column <b>fed_by</b>: a stage delivers if it works and any of its '
    "feeders delivers. Edit it there, or delete that column to write the structure here.</p>"
)


class StructureText(JSComponent):
    """The text is sent on Enter, and on leaving the box. It is kept in the state even when it cannot be read."""

    text = param.String(default="")
    names = param.String(default="[]", doc="JSON: each name as the text should hold it.")
    remark = param.String(default="", doc="Markup under the box.")
    invalid = param.Boolean(default=False)
    closed = param.Boolean(default=False, doc="Whether the box is hidden, as it is for feeders or a safety function.")

    _esm = files(__package__).joinpath("text.js").read_text(encoding="utf-8")

    def __init__(self, parts: PartsInputs) -> None:
        super().__init__(sizing_mode="stretch_width", margin=(2, 0, 4, 0), stylesheets=list(SHEETS))
        self._parts = parts
        parts.param.watch(self._show, ["structure", "system", "error", "unchecked"], precedence=1)
        self._show()

    def _handle_msg(self, data: dict) -> None:
        self._parts.structure = str(data["text"])

    def _show(self, *_: object) -> None:
        parts, text = self._parts, self._parts.structure
        if parts.unchecked:
            self.text = text
            return
        fed, error = parts.has_feeders(), parts.error if isinstance(parts.error, StructureError) else None
        if parts.is_safety_function and not text:
            self.param.update(text="", remark="", invalid=False, closed=True)
            return
        is_tree = is_tree_text(text)
        names = [] if fed or is_tree else [quoted(name) for name in dict.fromkeys(parts.stage_names()) if name]
        usual = _FROM_FEEDERS if fed else _OF_A_TREE if is_tree else _HELP
        self.param.update(
            text=text,
            names=json.dumps(names),
            remark=_mistake(error, "" if fed else text.strip()) if error else usual,
            invalid=error is not None,
            closed=fed and not text,
        )


def _mistake(error: StructureError, text: str) -> str:
    """The message, and under it the text around the mistake with a mark on its first word."""
    start = max(error.at - _AROUND, 0)
    before, after = text[start : error.at], text[error.at : error.at + _AROUND]
    word = after[:1] if after[:1] in "(),'\"" else after.split(" ")[0]
    excerpt = (
        f'<p class="excerpt" aria-hidden="true">{"…" * bool(start)}{escape(before)}<mark>{escape(word) or "&nbsp;"}'
        f"</mark>{escape(after[len(word) :])}{'…' * (len(text) > error.at + _AROUND)}</p>"
    )
    return messages([str(error)]) + excerpt * bool(text)
