"""What stands beside the rows of the parts table: the ticks that select them, and their units."""

from collections.abc import Callable
from typing import Any

import param
from panel.custom import Child, JSComponent


class Ticks(JSComponent):
    """Like `LiveVariables`, around a grid whose rows have ticks. A click on a tick does not open its cell.

    Each cell for units announces itself when it is drawn, and is written to alone. As variables of the whole grid
    the units would restyle every cell, which in a long table takes longer than the solver.
    """

    child = Child()
    variables = param.String(default="")
    units = param.String(default="{}", doc="By row, as JSON.")

    _esm = """
    export function render({model, view}) {
      const holder = document.createElement("div")
      const show = () => holder.style.cssText = model.variables
      for (const kind of ["mousedown", "click"]) holder.addEventListener(kind, (event) => {
        const [target] = event.composedPath()
        if (!target.matches?.(".tick")) return
        event.preventDefault()
        event.stopPropagation()
        if (kind === "click") model.send_msg({row: Number(target.dataset.row)})
      }, true)
      model.on("msg:custom", ({row}) => {
        const table = view.child_views[0]?.tabulator, wanted = table?.getRow(row)
        if (wanted && !table.getRows("visible").includes(wanted)) table.scrollToRow(wanted, "center", true)
      })
      let units = JSON.parse(model.units)
      const cells = new Map(), write = (cell, row) => cell.style.setProperty("--units", `"${units[row] ?? ""}"`)
      holder.addEventListener("units-cell", ({detail: {row, cell}}) => {
        cells.set(row, cell)
        write(cell, row)
      })
      model.on("units", () => {
        units = JSON.parse(model.units)
        cells.forEach(write)
      })
      model.on("variables", show)
      show()
      holder.append(model.get_child("child"))
      return holder
    }
    """

    def __init__(self, on_tick: Callable[[int], None], **params: Any) -> None:
        super().__init__(**params)
        self._on_tick = on_tick

    def reveal(self, row: int) -> None:
        self._send_msg({"row": row})

    def _handle_msg(self, data: dict) -> None:
        self._on_tick(data["row"])
