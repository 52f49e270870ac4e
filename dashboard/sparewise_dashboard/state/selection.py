"""The stages that the user has selected, in the table or the block diagram, and what can be done with them."""

from collections.abc import Callable
from functools import partial

import param

import sparewise as sw
from sparewise.files.parts.structure.rewriting import grouped, ungrouped
from sparewise_dashboard.state.assemblies import ancestors, taken_out, with_assembly
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.structure import outcome


class Selection(param.Parameterized):
    """It is no input: no answer depends on it, and no scenario holds it."""

    stages = param.List(item_type=str, doc="By name, the latest last.")

    def __init__(self, state: State) -> None:
        super().__init__()
        self._parts = state.parts
        state.param.watch(self.clear, "example")
        state.parts.param.watch(self._prune, "table", precedence=1)

    @property
    def rows(self) -> list[int]:
        """Every row of a selected stage, those of the latest last."""
        order = {name: at for at, name in enumerate(self.stages)}
        names = self._parts.stage_names() if order else []
        return sorted((row for row, name in enumerate(names) if name in order), key=lambda row: order[names[row]])

    def toggle(self, name: str) -> None:
        if name in self.stages:
            self.stages = [each for each in self.stages if each != name]
        elif name and name in self._parts.stage_names():
            self._parts.tell("")
            self.stages = [*self.stages, name]

    def toggle_row(self, row: int) -> None:
        if 0 <= row < len(names := self._parts.stage_names()):
            self.toggle(names[row])

    def clear(self, *_: object) -> None:
        self.stages = []

    def group(self, k: int) -> None:
        """Make them one group that works while k of them do."""
        self._rewrite(partial(grouped, k=k))

    def ungroup(self) -> None:
        """Put them in series with all the rest."""
        self._rewrite(ungrouped)

    @property
    def is_in_an_assembly(self) -> bool:
        above = ancestors(self._parts.table)
        return any(above[row] for row in self.rows)

    def assemble(self) -> None:
        """Put them in a new assembly, which is copied whole."""
        wiring, rows = self._parts.wiring(), self.rows
        try:
            if wiring.is_tree or wiring.feeders or wiring.text != wiring.without(self.stages):
                raise sw.InputError("A stage that the structure names cannot go inside an assembly.")
            table, name = with_assembly(wiring.named(), rows)
        except sw.InputError as error:
            self._parts.tell(f"Nothing was changed. {error}")
            return
        self.clear()
        said = (
            f"They are now the parts of '{name}', which is copied whole. Its row takes a name, k and a housing's cost."
        )
        self._parts.rewire(wiring._replace(table=table, notice=said))

    def take_out(self) -> None:
        """Move them out of their assemblies."""
        wiring, rows = self._parts.wiring(), self.rows
        self.clear()
        self._parts.rewire(
            wiring._replace(table=taken_out(wiring.table, rows), notice="They are one level further out.")
        )

    def _rewrite(self, rewritten: Callable[[str, list[str], list[str]], str]) -> None:
        wiring = self._parts.wiring()
        try:
            if wiring.feeders:
                raise sw.InputError("The structure comes from the column fed_by. Edit it there.")
            if wiring.is_tree:
                raise sw.InputError("The structure is a fault tree. Edit its gates in the structure's box.")
            text = rewritten(wiring.text, wiring.spoken(wiring.stages), wiring.spoken(self.stages))
        except sw.InputError as error:
            self._parts.tell(f"Nothing was changed. {error}")
            return
        self.clear()
        if text == wiring.text:
            self._parts.tell("Nothing was changed. They stand like that already.")
        else:
            self._parts.rewire(wiring._replace(text=text, notice=outcome(text)))

    def _prune(self, _: object) -> None:
        if self.stages:
            names = set(self._parts.stage_names())
            self.stages = [name for name in self.stages if name in names]
