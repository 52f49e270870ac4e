// The browser's half of controls.py. Only a Text is set as markup.

const PIECE = 2_000_000 // bytes in one message

function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

// A text node that is replaced between the press and the release loses the click.
const write = (element, text) => void (element.textContent === text || (element.textContent = text))

function whenChanged(draw) {
  let last
  return (value) => last === (last = JSON.stringify(value)) || draw(value)
}

// Moves nothing that is in its place already, so that the focus stays.
function place(holder, wanted) {
  for (const child of [...holder.children]) wanted.includes(child) || child.remove()
  wanted.forEach((child, at) => holder.children[at] === child || holder.insertBefore(child, holder.children[at] ?? null))
}

function pressable(onclick) {
  const element = make("button", {type: "button", onclick})
  return [element, ({label, disabled}) => (write(element, label), element.disabled = disabled)]
}

function typed(box, send) {
  const caption = make("span"), typing = {now: false}
  box.oninput = () => void (typing.now = true)
  box.onchange = box.onblur = () => typing.now && (typing.now = false, void send(box.value))
  return [make("label", {}, caption, box), caption, typing]
}

const base64 = (blob) => new Promise((done, fail) => {
  const reader = Object.assign(new FileReader(), {onerror: fail, onload: () => done(reader.result.split("base64,")[1] ?? "")})
  reader.readAsDataURL(blob)
})

// Each is given `send`, and returns its element and the function that shows a description in it.
const KINDS = {
  text() {
    const element = make("div"), show = whenChanged((markup) => (element.innerHTML = markup))
    return [element, ({object}) => show(object)]
  },

  button: (send) => pressable(() => send(null)),

  download(send) {
    function save({name, text}) {
      const href = URL.createObjectURL(new Blob([text], {type: "text/csv"}))
      make("a", {href, download: name}).click()
      setTimeout(() => URL.revokeObjectURL(href), 60_000)
    }
    return pressable((click) => click.detail > 1 || send(null, save))
  },

  upload(send) {
    let newest, most
    async function take(file) {
      if (!file) return
      const {name, size} = (newest = file)
      try {
        if (size > most) return void send({size})
        for (let offset = 0; offset === 0 || offset < size; offset += PIECE) {
          const piece = await base64(file.slice(offset, offset + PIECE))
          if (file !== newest) return
          await send({name, size, offset, piece})
        }
      } catch {
        send({size})
      }
    }
    const picker = make("input", {type: "file", hidden: true})
    picker.onchange = () => (take(picker.files[0]), picker.value = "") // so that the same file can be picked again
    const [button, show] = pressable((click) => click.detail > 1 || picker.click())
    button.ondragover = (event) => event.preventDefault()
    button.ondrop = (event) => (event.preventDefault(), take(event.dataTransfer.files[0]))
    return [make("span", {}, button, picker), (control) => (most = control.most_bytes, show(control))]
  },

  checkbox(send) {
    const box = make("input", {type: "checkbox", onchange: () => send(box.checked)}), caption = make("span")
    return [make("label", {}, box, caption), ({label, value, disabled, look}) => {
      Object.assign(box, {checked: Boolean(value), disabled, role: look.includes("switch") ? "switch" : null})
      write(caption, label)
    }]
  },

  field(send) {
    const box = make("input", {type: "text"}), [labelled, caption, typing] = typed(box, send)
    const why = make("div", {id: `why-${Math.random()}`, className: "complaint", role: "alert"})
    box.setAttribute("aria-describedby", why.id)
    box.onkeydown = ({key, isComposing}) => void (key === "Enter" && !isComposing && (box.onchange(), send(null)))
    return [make("div", {}, labelled, why), ({label, value, placeholder, complaint, disabled}, isSettled) => {
      Object.assign(box, {placeholder, disabled, ariaInvalid: Boolean(complaint)})
      if (isSettled && !typing.now && box.value !== value) box.value = value
      write(caption, label)
      write(why, complaint)
    }]
  },

  area(send) {
    const box = make("textarea"), [labelled, caption] = typed(box, send)
    return [labelled, ({label, most_characters}) => (write(caption, label), box.maxLength = most_characters)]
  },

  select(send) {
    const menu = make("select", {onchange: () => send(menu.value)}), caption = make("span", {ariaHidden: true})
    const offer = whenChanged((labels) => menu.replaceChildren(...labels.map((label) => new Option(label, label))))
    return [make("div", {}, caption, menu), ({label, options, value, disabled}) => {
      offer(options)
      if (menu.value !== value) menu.value = value
      Object.assign(menu, {ariaLabel: label, disabled})
      write(caption, caption.title = label)
    }]
  },

  toggle(send) {
    const group = make("div", {role: "group"})
    const press = ({target}) => send(group.matches(".pills") && target.ariaPressed === "true" ? null : target.value)
    const offer = whenChanged((labels) =>
      group.replaceChildren(...labels.map((value) => make("button", {type: "button", value, onclick: press}, value))))
    return [group, ({label, options, value, marked, disabled}) => {
      offer(options)
      group.ariaLabel = label || null
      for (const button of group.children) {
        Object.assign(button, {ariaPressed: button.value === value, disabled})
        button.classList.toggle("marked", marked.includes(button.value))
      }
    }]
  },

  pages(send) {
    const row = make("nav", {ariaLabel: "Pages"}), made = new Map()
    function entry(key, text, page, properties) {
      if (!made.has(key)) made.set(key, make(page == null ? "span" : "button", {}, text))
      return Object.assign(made.get(key), page == null ? {} : {onclick: () => send(page), ...properties})
    }
    return [row, ({value, count}) => {
      const middle = Math.min(Math.max(value, 3), count - 4), last = count - 1
      const near = count <= 7 ? [...Array(count).keys()] : [0, middle > 3 ? "a" : 1, middle - 1, middle, middle + 1, middle < last - 3 ? "b" : last - 1, last]
      place(row, [
        entry("back", "‹", value - 1, {ariaLabel: "Go to previous page", disabled: value === 0}),
        ...near.map((page) => typeof page === "string" ? entry(page, "…") : entry(page, page + 1, page, {
          ariaLabel: `${page === value ? "Page" : "Go to page"} ${page + 1}`, ariaCurrent: page === value ? "page" : null,
        })),
        entry("on", "›", value + 1, {ariaLabel: "Go to next page", disabled: value === last}),
      ])
    }]
  },
}

export function render({model}) {
  const holder = make("div", {className: "group"}), view = Math.random().toString(36).slice(2)
  const drawn = new Map(), replies = new Map()
  let waiting = [], sent = 0

  function send(key, value, onReply) {
    const serial = `${view} ${++sent}`
    if (onReply) replies.set(serial, onReply)
    model.send_msg({key, value, serial})
    return new Promise((done) => (waiting.push({key, value, serial, done}), show()))
  }

  function show() {
    const {controls, done} = JSON.parse(model.drawn)
    for (const each of waiting.splice(0, waiting.findIndex(({serial}) => serial === done) + 1)) each.done()
    for (const key of drawn.keys()) controls.some((each) => each.key === key) || drawn.delete(key)
    place(holder, controls.map((control) => {
      const {key, kind, look} = control, ahead = waiting.findLast((each) => each.key === key)
      if (!drawn.has(key)) drawn.set(key, KINDS[kind]((value, onReply) => send(key, value, onReply)))
      const [element, update] = drawn.get(key)
      element.className = `${kind} ${look}`
      update(ahead ? {...control, value: ahead.value} : control, !ahead)
      return element
    }))
  }

  holder.dataset.lmSuppressShortcuts = true // or JupyterLab takes the keys
  model.on("msg:custom", ({to, reply}) => (replies.get(to)?.(reply), replies.delete(to)))
  model.on("drawn", show)
  show()
  return holder
}
