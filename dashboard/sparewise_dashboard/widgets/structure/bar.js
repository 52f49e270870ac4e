export function render({ model }) {
  const bar = document.createElement("div")
  bar.innerHTML = `<p role="status"></p><div class="actions"></div>`
  const [words, actions] = bar.children
  const send = (act) => model.send_msg({ act, k: actions.querySelector("input")?.value ?? "" })
  let shown = ""

  function show() {
    bar.className = model.words ? "selection" : ""
    words.innerHTML = model.words
    if (model.actions === shown) return
    const focused = bar.contains(bar.getRootNode().activeElement)
    actions.innerHTML = shown = model.actions
    if (focused) actions.lastElementChild?.focus({ preventScroll: true })
  }

  bar.onclick = ({ target }) => target.matches("button") && send(target.value)
  bar.onkeydown = ({ key, target }) => {
    if (key === "Escape") send("close")
    if (key === "Enter" && target.matches("input")) send("vote")
  }
  model.on(["words", "actions"], show)
  show()
  return bar
}
