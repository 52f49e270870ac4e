// The browser's half of bar.py. Whatever a user wrote is set as text, never as markup.

const PIECE = 2_000_000 // bytes in one message
const BRIEFLY = 8000 // milliseconds for which good news shows
const BRING_BACK = "Bring back my edits"

const make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties)
  element.append(...children)
  return element
}

// One item for each edited field, so that a slider's move does not write the table again.
class Shelf {
  constructor(name) {
    this.prefix = `sparewise:${location.pathname}:${name}:`
    this.edits = new Map()
    this.failed = false
    this.asideItem = `sparewise-aside:${location.pathname}:${name}`
    try {
      this.aside = sessionStorage.getItem(this.asideItem)
      for (const item of this.items()) this.edits.set(item.slice(this.prefix.length), sessionStorage.getItem(item))
    } catch {} // storage is refused, which the first edit reports
  }

  items() {
    return Object.keys(sessionStorage).filter((item) => item.startsWith(this.prefix))
  }

  json() {
    return `{${[...this.edits].map(([key, value]) => `${JSON.stringify(key)}:${value}`).join(",")}}`
  }

  empty() {
    try {
      for (const item of this.items()) sessionStorage.removeItem(item)
    } catch {}
  }

  // Edits that are not on show, as JSON; or null, for none.
  setAside(edits) {
    this.aside = edits
    try {
      if (edits == null) return sessionStorage.removeItem(this.asideItem)
      this.empty() // which makes room for them
      sessionStorage.setItem(this.asideItem, edits)
    } catch {} // this page still has them
  }

  // Returns the error with which keeping has just begun to fail, if it has.
  keep(changes) {
    for (const [key, value] of Object.entries(changes)) value == null ? this.edits.delete(key) : this.edits.set(key, value)
    const hadFailed = this.failed
    try {
      for (const key of hadFailed ? this.edits.keys() : Object.keys(changes)) {
        if (this.edits.has(key)) sessionStorage.setItem(this.prefix + key, this.edits.get(key))
        else sessionStorage.removeItem(this.prefix + key)
      }
      this.failed = false
      if (this.edits.size) document.cookie = "sparewise-kept=1; SameSite=Lax"
    } catch (error) {
      this.empty() // half of the edits would be a scenario that nobody entered
      this.failed = this.edits.size > 0
      return this.failed && !hadFailed ? error : undefined
    }
  }
}

export function render({model, view}) {
  const bar = make("div", {className: "bar"})
  const note = make("div", {className: "note", popover: "manual"})
  const shelf = model.shelf ? new Shelf(model.shelf) : null
  let upload = {file: 0}
  let timer

  const close = () => {
    if (note.matches(":focus-within")) bar.firstChild.focus()
    note.replaceChildren()
    note.togglePopover(false)
  }
  const button = (label, title = "") => make("button", {type: "button", title, onclick: () => press(label)}, label)

  function press(label) {
    close()
    if (label === "Open") {
      const picker = make("input", {type: "file", onchange: () => send("Open", picker.files[0])})
      picker.click()
    } else if (label === BRING_BACK) {
      send("Bring back", new Blob([shelf.aside]))
    } else if (label === "Reload") {
      location.reload()
    } else {
      model.send_msg({action: label})
    }
  }

  function send(action, blob) {
    if (!blob) return
    if (blob.size > model.most_bytes) return say({lines: [`Cannot open ${blob.name}: ${model.too_large}.`], error: true})
    upload = {action, blob, file: upload.file + 1}
    more({file: upload.file, offset: 0})
  }

  function more({file, offset}) {
    const {action, blob} = upload
    const reader = new FileReader()
    reader.onerror = () => say({lines: [`Cannot read ${blob.name}. Nothing was changed.`], error: true})
    reader.onload = () => {
      const piece = reader.result.split("base64,")[1] ?? ""
      if (file === upload.file) model.send_msg({action, file, offset, piece, size: blob.size, name: blob.name ?? ""})
    }
    reader.readAsDataURL(blob.slice(offset, offset + PIECE))
  }

  function say({lines, error, offer, link, stay}) {
    clearTimeout(timer)
    const text = make("div", {role: error ? "alert" : "status"}, ...lines.map((line) => make("p", {}, line)))
    const dismiss = make("button", {type: "button", ariaLabel: "Dismiss", className: "dismiss", onclick: close}, "✕")
    note.replaceChildren(text, ...(offer ? [button(offer)] : []), dismiss)
    note.classList.toggle("error", Boolean(error))
    const {bottom, right} = bar.getBoundingClientRect()
    note.style.top = `${Math.max(bottom, 0) + 14}px`
    note.style.right = `${Math.max(innerWidth - right - 100, 12)}px`
    note.togglePopover(true)
    if (link != null) copy(link, text)
    else if (!error && !stay) timer = setTimeout(() => note.matches(":hover, :focus-within") || close(), BRIEFLY)
  }

  async function copy(query, text) {
    const value = location.origin + location.pathname + (query && `?${query}`)
    const box = make("input", {value, readOnly: true, ariaLabel: "Link to these settings"})
    text.append(box)
    box.focus()
    box.select()
    try {
      await navigator.clipboard.writeText(value)
      text.firstChild.prepend("Copied. ")
    } catch {} // plain http has no clipboard, except on localhost; the link is selected instead
  }

  function download({name, text}) {
    const href = URL.createObjectURL(new Blob([text], {type: "application/json"}))
    make("a", {href, download: name}).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  }

  function keep({edits}) {
    const error = shelf.keep(edits)
    if (!error) return
    const why = error.name === "QuotaExceededError" ? "This browser's storage is full" : "This browser refuses storage"
    say({lines: [`${why}, so a reload would lose your edits.`], error: true, offer: "Save"})
  }

  function setAside({edits}) {
    shelf.setAside(edits)
    if (edits != null) offerBack()
  }

  function offerBack() {
    say({lines: ["This is the link as it was. Your later edits are set aside."], offer: BRING_BACK, stay: true})
  }

  // The server has drawn the page, with no edits on it.
  const untouched = () => shelf.aside && offerBack()

  model.on("msg:custom", (message) => ({say, more, download, keep, setAside, untouched})[message.do](message))
  bar.append(...Object.entries(model.buttons).map(([label, hint]) => button(label, hint)), note)
  bar.addEventListener("keydown", (event) => event.key === "Escape" && close())
  view.model.document.on_event("connection_lost", () => {
    const kept = shelf && !shelf.failed ? " A reload brings back the edits made before that." : ""
    say({lines: [`The connection to the server is lost, so the answers no longer follow.${kept}`], error: true, offer: "Reload"})
  })
  if (shelf?.edits.size) send("Resume", new Blob([shelf.json()]))
  else if (shelf) model.send_msg({action: "Resume"})
  return bar
}
