// A slider with a label and a box to type in, and the way in which other parts of a page hear it at once.

// The parts of one tab share a channel. News is {name, position}; without a position, the last move is withdrawn.
const announce = (channel, news) => channel && dispatchEvent(new CustomEvent(`sparewise-${channel}`, { detail: news }))

// Returns the function that stops listening.
function listen(channel, hear) {
  const listener = (event) => hear(event.detail)
  addEventListener(`sparewise-${channel}`, listener)
  return () => removeEventListener(`sparewise-${channel}`, listener)
}

// Steps add up with binary rounding.
const tidy = (number) => +Number(number).toPrecision(14)

function slider({ onSlide, onType }) {
  const element = Object.assign(document.createElement("div"), { className: "slider" })
  element.innerHTML = '<label><span></span><input type="text" autocomplete="off" spellcheck="false"></label><input type="range">'
  const [box, range] = element.querySelectorAll("input")
  let shown = "", isTyping = false

  const fill = () => range.style.setProperty("--done", (range.value - range.min) / (range.max - range.min) || 0)

  function write(text) {
    shown = text
    range.setAttribute("aria-valuetext", text || box.placeholder)
    if (!isTyping && box.value != text) box.value = text
  }

  range.addEventListener("input", () => {
    fill()
    isTyping = false
    onSlide(tidy(range.value))
  })
  box.addEventListener("input", () => (isTyping = true))
  function enter() {
    if (!isTyping) return
    isTyping = false
    if (box.value != shown) onType((shown = box.value))
  }
  box.addEventListener("blur", enter)
  box.addEventListener("change", enter)
  box.addEventListener("keydown", (event) => {
    if (event.key == "Enter") enter()
    if (event.key == "Escape") [isTyping, box.value] = [false, shown]
  })

  return {
    element, range, write,
    // Whatever is left out stays as it is.
    show({ label, placeholder, start, end, step, position, text }) {
      if (label != null) element.querySelector("span").textContent = range.ariaLabel = label
      if (placeholder != null) box.placeholder = placeholder
      for (const [name, value] of [["min", start], ["max", end], ["step", step], ["value", position]]) {
        if (value != null && range[name] !== `${value}`) range[name] = value
      }
      fill()
      if (text != null) write(text)
    },
  }
}
