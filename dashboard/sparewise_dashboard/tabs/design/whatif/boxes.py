"""The tools' own style sheet, and a wrapping list of small labelled boxes."""

from collections.abc import Callable, Sequence
from importlib.resources import files

import param
from panel.custom import JSComponent

from sparewise.support.validation import amount_in
from sparewise_dashboard.views.theme import STYLES

SHEETS = (STYLES, files(__package__).joinpath("whatif.css").read_text(encoding="utf-8"))


class Boxes(JSComponent):
    """They are the browser's own, because a widget for each of a few hundred stages would take seconds to draw.

    `on_type` gets every box's value: a whole number where it is one, or else the text, which is empty for a blank.
    """

    title = param.String()
    labels = param.List(item_type=str)
    texts = param.List(item_type=str)
    hints = param.List(item_type=str, doc="Shown in grey in an empty box.")

    _esm = files(__package__).joinpath("boxes.js").read_text(encoding="utf-8")

    def __init__(self, title: str, on_type: Callable[[list[int | str]], None], width: int) -> None:
        super().__init__(title=title, width=width, margin=(0, 20, 0, 0), stylesheets=list(SHEETS))
        self._on_type = on_type

    def display(self, labels: Sequence[str], values: Sequence[object], hints: Sequence[object] = ()) -> None:
        self.param.update(labels=list(labels), texts=list(map(str, values)), hints=list(map(str, hints)))

    def type_in(self, first: int, texts: Sequence[str]) -> None:
        """Fill the boxes from this one on."""
        every = [*self.texts[:first], *map(str.strip, texts), *self.texts[first + len(texts) :]][: len(self.texts)]
        self._on_type([*map(_count_in, every)])

    def _handle_msg(self, data: dict) -> None:
        self.type_in(data["first"], data["texts"])


def _count_in(text: str) -> int | str:
    number = amount_in(text, money=False)
    return int(number) if number is not None and 0 <= number < 10**15 and number == int(number) else text
