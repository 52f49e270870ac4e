// The browser's half of slider_box.py. It follows views/scripts/slider.js.

export function render({ model }) {
  const view = Math.random().toString(36).slice(2), error = document.createElement("div")
  let state, sent = 0, waiting = null, ahead = null, isHeld = false
  const isHeard = () => (state.done[view] ?? 0) >= sent

  function send(entry) {
    waiting = null
    model.send_msg({ view, number: ++sent, ...entry })
  }

  function withdraw() {
    if (ahead !== null) announce(state.channel, { name: state.name })
    ahead = null
  }

  const control = slider({
    onSlide(position) {
      announce(state.channel, { name: state.name, position: (ahead = position) })
      if (state.literal) control.write((position == state.end && state.last) || `${position}`)
      waiting = { position }
      if (isHeard()) send(waiting) // or else the newest goes next, so that a drag cannot swamp the server
    },
    onType(text) {
      withdraw()
      send({ text })
    },
  })
  const flush = () => waiting && send(waiting)
  control.range.addEventListener("blur", flush) // before the click that follows
  control.range.addEventListener("pointerdown", () => (isHeld = true))
  for (const kind of ["pointerup", "pointercancel"]) control.range.addEventListener(kind, () => ((isHeld = false), flush(), show()))

  function show() {
    state = JSON.parse(model.shown)
    if (isHeard()) flush()
    const { label, placeholder, start, end, step, position, text } = state
    control.element.classList.toggle("box-only", start == null)
    if (isHeard() && !isHeld) {
      control.show(state)
      if (position !== ahead) withdraw()
    } else {
      control.show({ label, placeholder, start, end, step, text: ahead === null || state.literal ? null : text })
    }
    if (error.textContent != state.error) error.textContent = state.error
    state.error ? control.element.append(error) : error.remove()
  }

  error.className = "error"
  error.setAttribute("role", "alert")
  model.on("shown", show)
  show()
  return control.element
}
