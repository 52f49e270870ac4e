const STEPS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1, Home: -Infinity, End: Infinity }

export function render({ model }) {
  const holder = document.createElement("div")
  let blocks = []
  let current = 0 // the one block that the Tab key reaches; the arrows reach the others
  let scrolled = null // noted as it happens, because reading it would force a layout at each move of a slider

  function moveTo(at, focus) {
    if (blocks[current]) blocks[current].tabIndex = -1
    current = Math.max(Math.min(at, blocks.length - 1), 0)
    if (!blocks[current]) return
    blocks[current].tabIndex = 0
    if (focus) blocks[current].focus(focus)
  }

  function mark() {
    const selected = new Set(model.selected)
    for (const block of blocks) block.ariaPressed = selected.has(Number(block.dataset.stage))
  }

  function show() {
    const focused = holder.contains(holder.getRootNode().activeElement), first = blocks[0]?.dataset.stage
    holder.innerHTML = model.object
    blocks = [...holder.querySelectorAll("figure[data-stage]")]
    for (const block of blocks) Object.assign(block, { role: "button", tabIndex: -1 })
    if (blocks[0]?.dataset.stage !== first) scrolled = null
    if (scrolled) holder.querySelector(".diagram")?.scrollTo(...scrolled)
    moveTo(current, focused && { preventScroll: true })
    mark()
  }

  function press(event) {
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
  model.on("selected", mark)
  show()
  return holder
}
