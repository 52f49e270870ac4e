// The browser's half of NoEcho, in one_script.py.

const GESTURES = ["pointerdown", "click", "keydown", "input"]

export function render({model, view}) {
  const {document} = view.model

  // Bokeh marks Python's changes as not to be synced. Its server's client leaves them out; Panel's notebook client does not.
  const create = Object.getPrototypeOf(document).create_json_patch
  document.create_json_patch = (events) => create.call(document, events.filter((event) => event.sync !== false))

  // A Material widget writes each value that it draws back to its model, by when Python may have sent the next.
  const sent = new Map() // by model and attribute, the values that Python has sent since the user's last gesture
  const forget = (gesture) => gesture.target.closest?.(".cm-editor") || sent.clear()

  function follow(event) {
    if (event.attr != "value" && event.attr != "active") return
    const key = `${event.model.id} ${event.attr}`, values = sent.get(key) ?? []
    if (event.sync === false) {
      sent.set(key, [...values.filter((value) => value !== event.value), event.value])
    } else if (values.includes(event.value)) {
      event.sync = false
      event.model.setv({[event.attr]: values.at(-1)}, {sync: false})
    }
  }

  document.on_change(follow)
  GESTURES.forEach((name) => addEventListener(name, forget, true))
  model.on("remove", () => {
    document.remove_on_change(follow)
    GESTURES.forEach((name) => removeEventListener(name, forget, true))
  })
}
