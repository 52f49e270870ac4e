const STEPS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1, Home: -Infinity, End: Infinity }

export function render({ model }) {
  const holder = document.createElement("div")
  let blocks = []
  let current = 0 // the one block that the Tab key reaches; the arrows reach the others
  let scrolled = null // noted as it happens, because reading it would force a layout at each move of a slider

  const folds = new Map() // whether each gate that the user has pressed is open
  let drawn = null // the gate at the top of a fault tree's page, and its number of gates

  // A fault tree keeps its folds under a moving slider, and a new one opens on its top.
  function keepFolds() {
    const gates = [...holder.querySelectorAll("details[data-gate]")], now = `${gates[0]?.dataset.gate} ${gates.length}`
    if (now !== drawn) folds.clear()
    for (const gate of gates) gate.open = folds.get(gate.dataset.gate) ?? gate.open
    if (now !== drawn && gates.length) {
      requestAnimationFrame(() => {
        const view = holder.querySelector(".diagram")
        view?.scrollTo((view.scrollWidth - view.clientWidth) / 2, 0)
      })
    }
    drawn = now
  }

  // The gate stays under the pointer, though the tree around it changes its width.
  function fold(event, summary) {
    event.preventDefault()
    const gate = summary.parentElement, before = summary.getBoundingClientRect()
    folds.set(gate.dataset.gate, (gate.open = !gate.open))
    const after = summary.getBoundingClientRect()
    holder.querySelector(".diagram").scrollBy((after.left + after.right - before.left - before.right) / 2, 0)
  }

  function reveal(block) {
    for (let gate = block.closest("details"); gate; gate = gate.parentElement.closest("details")) {
      if (!gate.open) folds.set(gate.dataset.gate, (gate.open = true))
    }
  }

  function moveTo(at, focus) {
    if (blocks[current]) blocks[current].tabIndex = -1
    current = Math.max(Math.min(at, blocks.length - 1), 0)
    if (!blocks[current]) return
    blocks[current].tabIndex = 0
    if (focus && !focus.preventScroll) reveal(blocks[current])
    if (focus) blocks[current].focus(focus)
  }

  function mark() {
    const selected = new Set(model.selected)
    for (const block of blocks) block.ariaPressed = selected.has(Number(block.dataset.stage))
  }

  function show() {
    const focused = holder.contains(holder.getRootNode().activeElement), first = blocks[0]?.dataset.stage
    holder.innerHTML = model.object
    keepFolds()
    blocks = [...holder.querySelectorAll("figure[data-stage]")]
    for (const block of blocks) Object.assign(block, { role: "button", tabIndex: -1 })
    if (blocks[0]?.dataset.stage !== first) scrolled = null
    if (scrolled) holder.querySelector(".diagram")?.scrollTo(...scrolled)
    moveTo(current, focused && { preventScroll: true })
    mark()
  }

  function press(event) {
    if (event.target.closest("summary")) return fold(event, event.target.closest("summary"))
    const at = blocks.indexOf(event.target.closest("figure"))
    if (at < 0) return
    event.preventDefault()
    moveTo(at)
    model.send_msg({ stage: Number(blocks[at].dataset.stage) })
  }

  holder.onclick = press
  holder.onkeydown = (event) => {
    if (event.key === "Enter" || event.key === " ") return press(event)
    if (!(event.key in STEPS) || event.altKey || event.metaKey) return
    event.preventDefault()
    moveTo(current + STEPS[event.key], {})
  }
  holder.addEventListener("scroll", ({ target }) => (scrolled = [target.scrollLeft, target.scrollTop]), true)
  model.on("object", show)
  model.on("selected", () => {
    mark()
    const latest = blocks.find((block) => Number(block.dataset.stage) === model.selected.at(-1))
    if (latest) reveal(latest)
  })
  show()
  return holder
}
