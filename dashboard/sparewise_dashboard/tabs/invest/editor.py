"""The card in which the user edits, uploads and downloads the points."""

from functools import partial

import panel as pn
import param

from sparewise.files.meaning.columns import IGNORE
from sparewise_dashboard.state.history import History
from sparewise_dashboard.state.invest import TEMPLATE, InvestInputs, interpret
from sparewise_dashboard.views.theme import card, heading, html, messages
from sparewise_dashboard.views.wording import error_lines
from sparewise_dashboard.widgets.parts.grid import PartsGrid
from sparewise_dashboard.widgets.parts.tools import Tools
from sparewise_dashboard.widgets.parts.undo import UndoButtons
from sparewise_dashboard.widgets.uploads.view import Uploader, download

_MEANINGS = ("stage", "cost", "reliability", "failure_probability", "min_cost", "max_cost", IGNORE)
_HINT = "A stage needs parts at two costs or more. Bounds on its money are optional, and go in any one of its rows."


class PointsEditor(pn.viewable.Viewer):
    def __init__(self, inputs: InvestInputs) -> None:
        super().__init__()
        self._inputs = inputs
        self.history = History([(inputs, "table")])
        self.grid, self._messages = PartsGrid(inputs), html()
        self._uploader = Uploader(inputs, interpret, inputs.load, _MEANINGS)
        inputs.param.watch(self._show_error, ["curves", "error"])
        self._show_error()

    def __panel__(self) -> pn.Column:
        inputs = self._inputs
        saving = download(lambda: inputs.table, "points.csv")
        undo, tools = UndoButtons(self.history), Tools()
        adding = {"Add point": inputs.add_point, "Add stage": inputs.add_stage}
        tools.offer({label: partial(self.grid.append, add) for label, add in adding.items()})
        return card(
            pn.Row(heading("Known parts"), undo, *self._uploader.buttons, saving, sizing_mode="stretch_width"),
            self._uploader,
            self.grid,
            self._messages,
            pn.FlexBox(tools, download(lambda: TEMPLATE, "template.csv", "Template"), gap="0"),
            self._uploader.settings,
        )

    def _show_error(self, *_: param.parameterized.Event) -> None:
        error = self._inputs.error
        self._messages.object = messages(error_lines(error)) if error else messages([_HINT], "note")
