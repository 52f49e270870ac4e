// The browser's half of report_button.py. One popover holds the formats, then any news of the report or the handout.

const element = (tag, properties) => Object.assign(document.createElement(tag), properties)

export function render({model}) {
  const note = element("div", {className: "note", popover: "auto"})
  const opener = element("button", {textContent: "Report", title: "Download the answer with its inputs and assumptions"})
  const choice = (label, action = () => model.send_msg(label)) => element("button", {textContent: label, onclick: action})
  const handout = choice("Handout", (click) => click.detail > 1 || model.send_msg("Handout"))
  handout.title = "Download one web page whose sliders work with no server"
  const close = () => note.togglePopover(false)

  function fill(kind, ...content) {
    const {bottom, right} = opener.getBoundingClientRect()
    Object.assign(note.style, {top: `${Math.max(bottom, 0) + 14}px`, right: `${Math.max(innerWidth - right - 24, 12)}px`})
    note.className = `note ${kind}`
    note.replaceChildren(...content)
  }

  function say({text, error}) {
    const hadFocus = note.matches(":focus-within")
    const words = element("p", {textContent: text, role: error ? "alert" : "status"})
    fill(error ? "error" : "", words, error ? choice("Close", close) : choice("Cancel"))
    note.togglePopover(true)
    if (hadFocus) note.lastChild.focus()
  }

  function save({name, content}) {
    const href = URL.createObjectURL(new Blob([Uint8Array.from(atob(content), (byte) => byte.charCodeAt(0))]))
    element("a", {href, download: name}).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
    close()
  }

  const covers = element("p", {textContent: model.covers})
  model.on("covers", () => (covers.textContent = model.covers))
  opener.popoverTargetElement = note
  opener.onclick = () => fill("formats", covers, ...model.formats.map((label) => choice(label)), ...(handout.offsetWidth ? [] : [choice("Handout")]))
  model.on("msg:custom", (message) => (message.content ? save(message) : say(message)))
  const bar = element("div", {className: "bar"})
  handout.className = "handout"
  bar.append(opener, handout, note)
  return bar
}
