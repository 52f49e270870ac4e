export function render({ model }) {
  const buttons = element("div"), menu = element("div", { role: "menu", popover: "auto" })
  let tools = new Map(), opener = null, chosen = { what: "", at: -Infinity }

  function choose(event, tool, choice = null) {
    ignoreSecondClick(event)
    const what = JSON.stringify([tool, choice])
    if (!event.detail && what === chosen.what && event.timeStamp - chosen.at < DOUBLE_CLICK / 2) return // a key's bounce
    chosen = { what, at: event.timeStamp }
    model.send_msg({ tool, choice })
  }

  // The menu stays as it was opened, so that no item moves under the pointer.
  function open(button) {
    opener = button
    menu.ariaLabel = button.key
    menu.replaceChildren(...tools.get(button.key).map((choice) => {
      const onclick = (event) => (close(), choose(event, button.key, choice))
      return element("button", { role: "menuitem", tabIndex: -1, onclick }, choice)
    }))
    menu.showPopover()
    const from = button.getBoundingClientRect(), { width, height } = menu.getBoundingClientRect()
    const left = Math.min(from.left, innerWidth - width - 8), fitsBelow = from.bottom + height < innerHeight - 8
    const top = fitsBelow ? from.bottom : from.top - height > 8 ? from.top - height : innerHeight - height - 8
    Object.assign(menu.style, { left: `${Math.max(left, 8)}px`, top: `${top}px` })
    button.ariaExpanded = true
    menu.firstElementChild.focus({ preventScroll: true })
  }

  function close() {
    menu.hidePopover()
    opener.focus({ preventScroll: true })
  }

  function button(label) {
    const made = element("button", { className: "tool" }, label)
    if (tools.get(label)) Object.assign(made, { ariaHasPopup: "menu", ariaExpanded: false })
    let wasOpen = false // a press outside the menu closes it before the click arrives
    made.onpointerdown = () => void (wasOpen = opener === made && menu.matches(":popover-open"))
    made.onclick = (event) => {
      if (!tools.get(label)) return choose(event, label)
      if (wasOpen && event.detail) return
      ignoreSecondClick(event)
      open(made)
    }
    return made
  }

  menu.onbeforetoggle = () => void (opener.ariaExpanded = false)
  menu.onkeydown = (event) => {
    const items = [...menu.children], at = items.indexOf(event.target), { key } = event
    const later = [...items.slice(at + 1), ...items]
    const next = { ArrowDown: later[0], ArrowUp: items.at(at - 1), Home: items[0], End: items.at(-1) }[key]
      ?? (/^\S$/.test(key) && later.find((item) => item.textContent.toLowerCase().startsWith(key.toLowerCase())))
    if (key === "Tab" || key === "Escape") close()
    if (!next) return
    next.focus()
    event.preventDefault()
  }

  function show() {
    tools = new Map(JSON.parse(model.labels))
    arrange(buttons, [...tools.keys()], button)
  }

  const holder = element("div", {}, buttons, menu)
  holder.dataset.lmSuppressShortcuts = true // or JupyterLab takes the arrow keys
  holder.onkeydown = (event) => void (event.repeat && event.key === "Enter" && event.preventDefault())
  model.on("labels", show)
  show()
  return holder
}
