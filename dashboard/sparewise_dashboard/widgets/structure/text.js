const MOST_OFFERED = 8
const REACH = 120 // characters before the caret, in which the name that is being typed may begin

const folded = (name) => name.replace(/^["'“‘]/, "").replace(/\s+/g, " ").toLowerCase()

// Where the name before the caret begins, and what it may be. A name may itself hold "and" or a bracket.
function completions(text, caret, names) {
  const from = Math.max(caret - REACH, 0), before = text.slice(from, caret)
  const starts = [...before.matchAll(/(?:^|[(,]|(?<=[\s)])(?:and|or)\s)\s*/gi)].map((at) => at.index + at[0].length)
  for (const start of starts) {
    const typed = folded(before.slice(start)), offered = names.filter((name) => folded(name).startsWith(typed))
    const inside = (name) => !folded(name).startsWith(typed) && folded(name).includes(` ${typed}`)
    if (start === starts.at(-1)) offered.push(...names.filter(inside))
    if (offered.length) return { start: from + start, typed, offered: offered.slice(0, MOST_OFFERED) }
  }
  return { start: caret, typed: "", offered: [] }
}

export function render({ model }) {
  const holder = document.createElement("div")
  holder.innerHTML = `
    <div class="entry">
      <label for="text">Structure</label>
      <div>
        <textarea id="text" rows="1" spellcheck="false" autocapitalize="off" autocomplete="off" enterkeyhint="done"
          placeholder="All stages in series" aria-autocomplete="list" aria-controls="offers" aria-describedby="remark"
        ></textarea>
        <ul id="offers" role="listbox" aria-label="Names of stages" hidden></ul>
      </div>
    </div>
    <div id="remark"></div>`
  const [entry, box, list, remark] = [".entry", "#text", "#offers", "#remark"].map((each) => holder.querySelector(each))
  let names = null, found = null, active = -1
  let known = "" // the text that the server has, or is about to have
  const sent = []

  function offer(asked) {
    names ??= JSON.parse(model.names)
    found = completions(box.value, box.selectionStart, names)
    const isWhole = found.offered.some((name) => folded(name).replace(/"$/, "") === found.typed.replace(/["'”’]$/, ""))
    if (!asked && (!found.typed || (isWhole && found.offered.length === 1))) return close()
    list.replaceChildren(...found.offered.map((name, at) => {
      const item = Object.assign(document.createElement("li"), { id: `offer-${at}`, role: "option", textContent: name })
      item.onmousedown = (event) => event.preventDefault() // which would take the focus from the box
      item.onclick = () => accept(at)
      return item
    }))
    list.hidden = !found.offered.length
    activate(isWhole || list.hidden ? -1 : 0)
  }

  function activate(at) {
    active = at
    for (const item of list.children) item.ariaSelected = item.id === `offer-${at}`
    if (at < 0) box.removeAttribute("aria-activedescendant")
    else box.setAttribute("aria-activedescendant", `offer-${at}`)
  }

  function close() {
    list.hidden = true
    activate(-1)
  }

  function accept(at) {
    const name = found.offered[at], rest = box.value.slice(box.selectionStart).match(/^[^\s(),]*/)[0]
    box.setRangeText(name, found.start, box.selectionStart + rest.length, "end")
    close()
    fit()
  }

  function send() {
    close()
    if (box.value === known) return
    sent.push((known = box.value))
    model.send_msg({ text: known })
  }

  function fit() {
    box.parentElement.dataset.text = box.value.slice(0, 2000) // a hidden copy, which gives the box its height
  }

  box.oninput = () => (fit(), offer(false))
  box.onblur = send
  box.onclick = close
  box.onkeydown = (event) => {
    const { key } = event, count = list.hidden ? 0 : list.children.length
    if (event.isComposing) return
    if (active >= 0 && (key === "Enter" || key === "Tab") && !event.shiftKey) accept(active)
    else if (key === "Enter" && !event.shiftKey) send()
    else if (count && key === "ArrowDown") activate((active + 1) % count)
    else if (count && key === "ArrowUp") activate((Math.max(active, 0) + count - 1) % count)
    else if (key === "ArrowDown" && box.selectionStart === box.value.length) offer(true)
    else return void (/^(Escape|Arrow|Home|End)/.test(key) && close())
    event.preventDefault()
  }

  // The echo of what was sent must not wipe what has been typed since.
  function showText() {
    const echo = sent.indexOf(model.text)
    sent.splice(0, echo < 0 ? sent.length : echo + 1)
    if (echo >= 0) return
    box.value = model.text
    known = box.value
    fit()
  }

  function showRemark() {
    remark.innerHTML = model.remark
    entry.hidden = model.closed
    box.ariaInvalid = model.invalid
  }

  model.on("text", showText)
  model.on("names", () => (names = null))
  model.on(["remark", "invalid", "closed"], showRemark)
  showText()
  showRemark()
  return holder
}
