const ROW = 30 // pixels
const SPARE = 8 // rows that are drawn beyond those in view
const LINGER = DOUBLE_CLICK + 100 // for which deleted rows keep their place, so that the next click finds its own row
const UNITS = Symbol("units"), DELETE = Symbol("delete")
const UNITS_TITLE = { textContent: "best n", title: "The units in the chosen design: copies of an assembly, or a part's units in one copy; + spares on the shelf." }
const VOTES_TITLE = { textContent: "chosen", title: "The vote and the test interval in the chosen design." }

export function render({ model }) {
  const titles = element("div", { role: "row", className: "row", ariaRowIndex: 1 })
  const head = element("div", { role: "rowgroup", className: "head" }, titles)
  const body = element("div", { role: "rowgroup", className: "body" })
  const grid = element("div", { role: "grid", className: "sheet", tabIndex: 0, ariaLabel: "Editable table" }, head, body)
  const end = element("span", { tabIndex: 0 }) // by which the Tab key leaves the table, or enters it from behind
  const refusal = element("p", { role: "status", className: "refusal" })
  const holder = element("div", {}, grid, end, refusal)
  holder.dataset.lmSuppressShortcuts = true // or JupyterLab takes the keys

  const view = Math.random().toString(36).slice(2)
  let whole = {}, latest = null, units = {} // as the server has them
  let orders = [], sent = 0 // those that it has yet to carry out
  let rows = [], columns = [], present = new Set(), bad = new Set(), ticked = new Set(), cutters = new Map()
  const lingering = new Map() // the cells of deleted rows, by column
  let sweeping = 0, revealed = null, scrolled = [0, 0]
  let cursor = null // the row and column that have the focus
  let editor = null // the input in that cell, if it is open
  let leaving = false // whether Tab now leaves the table

  // What is shown: the server's table, with the outstanding orders over it.

  const pending = (act, row, column) => orders.findLast((x) => x.act === act && x.row === row && x.column === column)
  const isGone = (row) => !present.has(row) || Boolean(pending("delete", row))
  const stored = (row, column) => (latest.cells[row] ?? whole.cells[row])[columns.indexOf(column)]
  const textOf = (row, column) =>
    present.has(row) ? pending("edit", row, column)?.text ?? stored(row, column) : lingering.get(row)?.get(column) ?? ""

  function receive() {
    const next = JSON.parse(model.latest)
    if (next.edition !== whole.edition) {
      const edition = JSON.parse(model.whole)
      if (edition.edition !== next.edition) return // the other half is on its way
      whole = edition
    }
    const before = present, isFirst = !latest
    latest = next
    const keys = latest.runs.flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, at) => first + at))
    present = new Set(keys)
    columns = latest.columns.map(({ key }) => key)
    orders = orders.filter(({ number }) => number > (latest.done[view] ?? 0))
    bad = new Set(latest.bad.map(String))
    ticked = new Set(latest.ticked)
    cutters = new Map()
    const added = keys.filter((key) => !before.has(key)), isAnother = added.length > 0 && added.length === keys.length
    if (isAnother) lingering.clear()
    layOut(keys)
    if (isAnother) grid.scrollTo(0, 0)
    else if (added.length === 1) reveal(added[0])
    if (!isFirst && latest.wanted && latest.wanted[0] !== revealed) reveal(...latest.wanted.slice(1))
    revealed = latest.wanted?.[0]
  }

  function layOut(keys) {
    const places = rows, held = new Set(keys)
    rows = [...keys]
    places.forEach((row, at) => {
      if (lingering.has(row) && !held.has(row)) rows.splice(at ? rows.indexOf(places[at - 1]) + 1 || at : 0, 0, row)
    })
    const hadFocus = grid.matches(":focus-within")
    if (cursor && !(rows.includes(cursor.row) && columns.includes(cursor.column))) {
      const remaining = new Set(rows), after = places.slice(places.indexOf(cursor.row)).find((row) => remaining.has(row))
      close(true) // the server says what has become of the text
      const row = after ?? rows.at(-1), column = columns.includes(cursor.column) ? cursor.column : columns[0]
      cursor = hadFocus && row !== undefined && column !== undefined ? { row, column } : null
    }
    const widths = latest.columns.map(({ width }) => width), beside = latest.selects ? [latest.votes || 58, 26] : [26]
    const tracks = widths.map((width, at) => `minmax(${width}px, ${at ? `${width + latest.slack}px` : "1fr"})`)
    grid.style.setProperty("--columns", [...tracks, ...beside.map((width) => `${width}px`)].join(" "))
    grid.style.setProperty("--least", `${[...widths, ...beside].reduce((a, b) => a + b)}px`)
    grid.style.maxWidth = latest.widest ? `${latest.widest}px` : ""
    grid.style.maxHeight = rows.length > latest.most ? `${(latest.most + 1.5) * ROW}px` : ""
    grid.ariaRowCount = rows.length + 1
    body.style.height = `${rows.length * ROW}px`
    if (refusal.textContent !== latest.refusal) refusal.textContent = latest.refusal
    drawCells(titles, "columnheader", (cell, column, at) => {
      if (column === UNITS) return Object.assign(cell, latest.votes ? VOTES_TITLE : UNITS_TITLE)
      if (column !== DELETE) cell.title = latest.columns[at].help
      if (cell.firstChild) return
      if (column === DELETE) return cell.append(element("span", { className: "unseen" }, "Delete"))
      const [name, unit] = latest.columns[at].lines
      cell.append(name, ...(unit ? [" ", element("span", { className: "unit" }, unit)] : []))
    })
    draw()
    shade()
    if (hadFocus && !grid.matches(":focus-within")) (cellAt(cursor) ?? grid).focus({ preventScroll: true })
  }

  function draw() {
    const top = Math.max(Math.min(Math.floor(grid.scrollTop / ROW), rows.length - latest.most) - SPARE, 0)
    const places = Array.from(rows.slice(top, top + latest.most + 2 * SPARE), (_, at) => top + at)
    const focused = cursor ? rows.indexOf(cursor.row) : -1
    if (focused >= 0 && !places.includes(focused)) focused < top ? places.unshift(focused) : places.push(focused)
    const lines = arrange(body, places.map((at) => rows[at]), () => element("div", { role: "row", className: "row" }))
    lines.forEach((line, at) => {
      line.style.top = `${places[at] * ROW}px`
      line.ariaRowIndex = places[at] + 2
      line.classList.toggle("gone", isGone(line.key))
      drawCells(line, "gridcell", (cell, column, across) => drawCell(cell, line.key, column, across))
    })
    grid.ariaBusy = orders.length > 0 || lingering.size > 0
  }

  function shade() {
    grid.classList.toggle("more", grid.scrollWidth - grid.clientWidth - grid.scrollLeft > 2)
  }

  function drawCells(line, role, fill) {
    const keys = [...columns, ...(latest.selects ? [UNITS] : []), DELETE]
    arrange(line, keys, () => element("div", { role, className: "cell" })).forEach((cell, at) => {
      const field = typeof cell.key === "symbol" ? cell.key.description : `c${at}`
      if (cell.dataset.field !== field) cell.dataset.field = field
      cell.classList.toggle("words", Boolean(latest.columns[at]?.words))
      fill(cell, cell.key, at)
    })
  }

  function drawCell(cell, row, column, across) {
    if (column === UNITS) return drawUnits(cell, row)
    if (column === DELETE) {
      const label = { ariaLabel: "Delete this row", title: "Delete this row (Alt+Delete)" }
      return cell.firstChild ?? cell.append(element("button", { className: "delete", tabIndex: -1, ...label }, "✕"))
    }
    const text = textOf(row, column), hasTick = latest.selects && !across, isTicked = hasTick && ticked.has(row)
    const isBad = bad.has(`${row},${column}`), isSent = Boolean(pending("edit", row, column))
    if (cell === editor?.parentElement) {
      if (editor.value === editor.opened && editor.text !== text) fillEditor(text)
      return
    }
    const pieces = text.length > SHORT && latest.columns[across].words ? cut(text, column) : [text]
    const isName = across === latest.named, depth = (isName && latest.depths[row]) || 0
    const holds = isName && latest.holders.includes(row)
    const look = JSON.stringify([pieces, hasTick, isTicked, isBad, isSent, depth, holds])
    if (cell.look === look) return
    Object.assign(cell, { look, tabIndex: -1, title: text.length > SHORT ? text : "", ariaInvalid: isBad || null })
    cell.classList.toggle("sent", isSent)
    const shown = element("span", { className: "text" }, ...pieces.map((piece) => element("span", {}, piece)))
    shown.style.setProperty("--depth", depth)
    shown.classList.toggle("holder", holds)
    const tick = hasTick && (cell.querySelector(".tick") ?? element("span", { className: "tick", role: "checkbox" }))
    if (tick) Object.assign(tick, { ariaChecked: isTicked, title: "Select this stage" })
    for (const child of [...cell.children]) if (child !== tick) child.remove()
    cell.append(...(tick && !tick.parentElement ? [tick] : []), shown)
  }

  function drawUnits(cell, row) {
    const text = String(units[row] ?? "")
    if (cell.textContent !== text) cell.textContent = text
  }

  function cut(text, column) {
    if (!cutters.has(column)) cutters.set(column, cutter([...present].map((row) => stored(row, column))))
    return cutters.get(column)(text)
  }

  const cellAt = (place) => {
    const line = place && [...body.children].find(({ key }) => key === place.row)
    return line && [...line.children].find(({ key }) => key === place.column)
  }

  function reveal(row, onPage = false) {
    const at = rows.indexOf(row), room = grid.clientHeight - head.offsetHeight
    if (at < 0 || room <= 0) return
    grid.scrollTop = Math.min(Math.max(grid.scrollTop, (at + 1) * ROW - room), at * ROW)
    draw()
    if (onPage) cellAt({ row, column: columns[0] })?.scrollIntoView({ block: "nearest", inline: "nearest" })
  }

  // What the user does.

  function order(act, row, more = {}) {
    orders.push({ number: ++sent, act, row, ...more })
    model.send_msg({ view, orders: [...orders] })
  }

  function remove(row) {
    if (isGone(row)) return
    lingering.set(row, new Map(columns.map((column) => [column, textOf(row, column)])))
    order("delete", row)
    draw()
    clearTimeout(sweeping)
    sweeping = setTimeout(() => (lingering.clear(), layOut(rows.filter((each) => present.has(each)))), LINGER)
  }

  function fillEditor(text) {
    editor.value = editor.text = text
    editor.opened = editor.value // which has lost any line breaks
    editor.select()
  }

  function go(row, column, open) {
    close(true)
    cursor = { row, column }
    leaving = false
    reveal(row)
    const cell = cellAt(cursor)
    if (!cell) return
    if (open && !isGone(row)) {
      const ariaLabel = `${column}, row ${rows.indexOf(row) + 1}`
      editor = element("input", { ariaLabel, ariaInvalid: cell.ariaInvalid, spellcheck: false, autocomplete: "off" })
      editor.onblur = () => editor && (close(true), queueMicrotask(draw))
      cell.append(editor)
      editor.focus({ preventScroll: true })
      fillEditor(textOf(row, column))
    } else cell.focus({ preventScroll: true })
    if (cell.previousSibling) { // out from behind the columns that stay in view
      const { left, right } = cell.getBoundingClientRect(), line = cell.parentElement
      const from = line.firstChild.getBoundingClientRect().right, to = line.children[columns.length].getBoundingClientRect().left
      grid.scrollLeft += Math.min(left - from, Math.max(right - to, 0))
    }
  }

  function close(keep) {
    if (!editor) return
    const input = editor
    editor = null
    if (keep && input.value !== input.opened) order("edit", cursor.row, { column: cursor.column, text: input.value })
    input.remove()
  }

  function goByKey(row, column, open) {
    go(row, column, open)
    cellAt(cursor)?.scrollIntoView({ block: "nearest", inline: "nearest" })
  }

  // The row so many places on, or the next beyond it that is not deleted.
  function rowFrom(row, step) {
    let at = rows.indexOf(row) + step
    if (Math.abs(step) > 1) at = Math.min(Math.max(at, 0), rows.length - 1)
    while (at in rows && isGone(rows[at])) at += Math.sign(step)
    return rows[at]
  }

  function enter(fromBehind) {
    const edge = fromBehind ? grid.scrollTop + grid.clientHeight - head.offsetHeight - ROW / 2 : grid.scrollTop + ROW / 2
    const row = rows[Math.min(Math.floor(edge / ROW), rows.length - 1)]
    if (row === undefined || !columns.length) return false
    goByKey(row, columns.at(fromBehind ? -1 : 0), true)
    return true
  }

  // Moves the focus to the table's edge, from which the browser's own Tab goes on.
  function leave(backwards) {
    close(true)
    leaving = true
    ;(backwards ? grid : end).focus({ preventScroll: true })
    leaving = false
    draw()
  }

  // Returns whether the key has been dealt with.
  function press(event) {
    const { key, shiftKey } = event
    if (event.target === grid || !cursor) return key === "Tab" && !shiftKey && (enter(false) || void leave(false))
    const { row, column } = cursor, across = columns.indexOf(column), isOpen = Boolean(editor)
    const down = { ArrowDown: 1, ArrowUp: -1, PageDown: latest.most, PageUp: -latest.most }[key]
    if (key === "Tab") {
      const step = shiftKey ? -1 : 1, wraps = !(across + step in columns), next = wraps ? rowFrom(row, step) : row
      if (leaving || next === undefined) return void leave(shiftKey)
      goByKey(next, columns.at((across + step) % columns.length), true)
    } else if (key === "Escape") {
      close(false)
      go(row, column, false)
      leaving = true
    } else if (key === "Delete" && event.altKey) {
      go(row, column, false)
      if (!event.repeat) remove(row)
    } else if (key === "Enter" || (key === "F2" && !isOpen)) go(row, column, !isOpen)
    else if (down) goByKey(rowFrom(row, down) ?? row, column, isOpen)
    else if (isOpen || event.ctrlKey || event.metaKey || event.altKey) return false
    else if (key === "ArrowLeft" || key === "ArrowRight") {
      goByKey(row, columns[across + (key === "ArrowLeft" ? -1 : 1)] ?? column, false)
    } else if (key === " ") latest.selects && !isGone(row) && order("tick", row)
    else return void (key.length === 1 && go(row, column, true)) // and the character goes into the input
    return true
  }

  grid.onkeydown = (event) => {
    if (event.isComposing || !press(event)) return
    event.preventDefault()
    event.stopPropagation()
  }
  end.onfocus = () => void (leaving || enter(true) || grid.focus())
  let pressed = null // a row may move between the press and the release of a pointer that has not
  body.onmousedown = ({ target, clientX, clientY }) => void (pressed = { target, clientX, clientY })
  body.onclick = (event) => {
    const stayed = event.detail && pressed?.target.isConnected && isNear(event, pressed)
    const target = stayed ? pressed.target : event.target, cell = target.closest(".cell"), row = cell?.parentElement.key
    if (!cell || target === editor || isGone(row)) return
    if (target.matches(".delete")) ignoreSecondClick(event), remove(row)
    else if (target.matches(".tick")) order("tick", row)
    else if (columns.includes(cell.key)) go(row, cell.key, true)
  }
  body.addEventListener("focusin", ({ target }) => {
    const cell = target.closest(".cell"), column = columns.includes(cell.key) ? cell.key : columns.at(-1)
    if (!editor) cursor = { row: cell.parentElement.key, column }
  })
  grid.onscroll = () => {
    if (grid.clientHeight) scrolled = [grid.scrollLeft, grid.scrollTop]
    shade()
    draw()
  }

  // An element that is taken out of the page and put back, as Bokeh does in rearranging a layout, forgets its scrolling.
  function restore() {
    if (grid.clientHeight && !grid.scrollTop && !grid.scrollLeft) grid.scrollTo(...scrolled)
    shade()
  }
  const watcher = new ResizeObserver(restore)
  watcher.observe(grid)
  model.on("remove", () => watcher.disconnect())

  function receiveUnits() {
    units = JSON.parse(model.units)
    for (const line of latest?.selects ? body.children : []) drawUnits(line.children[columns.length], line.key)
  }

  model.on(["whole", "latest"], receive)
  model.on("units", receiveUnits)
  receiveUnits()
  receive()
  return holder
}
