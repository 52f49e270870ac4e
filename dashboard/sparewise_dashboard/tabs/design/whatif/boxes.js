export function render({ model }) {
  const list = document.createElement("div")
  list.className = "boxes"
  list.role = "group"
  list.ariaLabel = model.title
  let boxes = []
  let shown = []

  function send(first, texts) {
    texts.forEach((text, i) => boxes[first + i] && (boxes[first + i].value = text))
    model.send_msg({ first, texts })
  }

  function box(name, at) {
    const [label, caption, input] = ["label", "span", "input"].map((tag) => document.createElement(tag))
    caption.textContent = caption.title = name
    input.inputMode = "decimal"
    input.onchange = () => send(at, [input.value])
    input.onfocus = () => input.select()
    input.onkeydown = (event) => {
      const step = { ArrowUp: 1, ArrowDown: -1 }[event.key]
      const count = Number(input.value || input.placeholder)
      if (step && Number.isInteger(count) && count + step >= 0) {
        event.preventDefault()
        send(at, [String(count + step)])
      }
    }
    input.onpaste = (event) => {
      // A spreadsheet's column or row, whose blank cells keep their places, or numbers with spaces between them.
      const pasted = event.clipboardData.getData("text").replace(/\r?\n$/, "")
      const texts = /[\t\n]/.test(pasted) ? pasted.split(/\r?\n|\t/) : pasted.trim().split(/[,;]? +/)
      if (texts.length > 1) {
        event.preventDefault()
        send(at, texts)
      }
    }
    label.append(caption, input)
    list.append(label)
    return input
  }

  // Only a changed value is written, so that an answer to an earlier box does not wipe what is being typed.
  function fill() {
    boxes.forEach((input, at) => {
      if (model.texts[at] !== shown[at]) input.value = model.texts[at] ?? ""
      input.placeholder = model.hints[at] ?? ""
    })
    shown = model.texts
  }

  function build() {
    list.replaceChildren()
    boxes = model.labels.map(box)
    shown = []
    fill()
  }

  model.on("labels", build)
  model.on(["texts", "hints"], fill)
  build()
  return list
}
