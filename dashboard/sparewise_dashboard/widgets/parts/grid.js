function (cell) {
  // Formats the first title, which is the one moment at which Panel hands over the new table.
  const table = cell.getTable()

  // Panel 1.9 can miss that a style sheet has loaded, and then polls for it without pause, taking a whole core.
  for (const view of Bokeh.index.all_views()) if (view.tabulator === table) view._initialized_stylesheets?.clear()

  // A grid may hold only rows and their groups, and Tabulator gives no role to the scrolling part, which takes focus.
  table.rowManager.element.setAttribute("role", "rowgroup")
  table.rowManager.tableElement.setAttribute("role", "presentation")

  // Tabulator keeps the Tab key to itself, even in its first and last cells.
  if (!table.exit) {
    table.exit = Object.assign(document.createElement("span"), {tabIndex: 0, onblur: () => setTimeout(() => table.exit.remove())})
    table.element.addEventListener("keydown", (event) => {
      const at = table.modules.edit.currentCell?.getComponent?.()
      if (!at) return
      const row = at.getRow(), cells = row.getCells().filter((each) => /^c\d/.test(each.getField() ?? ""))
      const leave = () => table.element.appendChild(table.exit).focus({preventScroll: true})
      if (event.key === "Escape") {
        setTimeout(leave)
      } else if (event.key === "Delete" && event.altKey) {
        leave()
        row.getElement().querySelector(".delete").click()
      } else if (event.key === "Tab" && !event.shiftKey && at === cells.at(-1) && !row.getNextRow()) {
        event.stopPropagation()
        leave()
      } else if (event.key === "Tab" && event.shiftKey && at === cells[0] && !row.getPrevRow()) {
        event.stopPropagation()
        table.rowManager.element.focus()
      }
    }, {capture: true})
  }
  return cell.getValue()
}
