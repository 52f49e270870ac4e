// The browser's half of staircase.py. It follows plot.js, slider.js and staircase.js in views/scripts.

const PARTS = ["still", "hover", "track", "standing", "header", "status"]
const made = (tag, properties) => Object.assign(document.createElement(tag), properties)

function choice({ name, label, options, value, menu }, choose) {
  if (menu) {
    const field = made("label", { className: "menu" }), select = made("select", { onchange: () => choose(name, options[select.selectedIndex][1]) })
    select.append(...options.map(([text, each]) => made("option", { textContent: text, selected: each == value })))
    select.setAttribute("aria-label", label)
    field.append(made("span", { textContent: label }), select)
    return field
  }
  const group = made("div", { className: "switch" })
  group.setAttribute("role", "group")
  group.setAttribute("aria-label", label)
  for (const [textContent, each] of options) group.append(made("button", { textContent, onclick: () => choose(name, each) }))
  return group
}

export function render({ model }) {
  const card = made("div")
  card.innerHTML = `<div class="top"><h2>What each budget buys</h2></div><div class="keyed"></div><div class="drawn"></div>
    <div class="progress" hidden><label><span></span><progress></progress></label><button>Cancel</button></div><div></div>`
  const [top, key, holder, progress, note] = card.children, data = {}, texts = {}
  let ahead = null, controls = "", zooming = 0
  const stairs = staircase(holder, {
    onClick: (x, y, isOnStep) => model.send_msg({ click: [x, y, isOnStep] }),
    onZoom(range) {
      clearTimeout(zooming)
      zooming = setTimeout(() => model.send_msg({ zoom: range }), 80)
    },
  })
  progress.lastChild.onclick = () => model.send_msg({ cancel: true })

  // The track of the slider that was last moved, while the server has yet to answer for its position.
  function trackAhead() {
    const track = ahead && data.status.follows && (data.track?.[ahead.name] ?? data.standing.tracks[ahead.name])
    if (!track) return (ahead = null)
    const value = track.value ? stepAt(track, ahead.position)?.value : ahead.position
    return value === undefined || value === data.standing.answered[ahead.name] ? null : track
  }

  function showPlot() {
    if (!data.still) return
    const track = trackAhead()
    stairs.show(data, Boolean(track))
    const step = track && stairs.follow(track, ahead.position)
    holder.style.opacity = data.status.old && !step ? 0.4 : 1
    const answered = ahead && !track && { value: data.standing.answered[ahead.name], isAnswered: true }
    announce(`${model.channel}-step`, (step || answered) && { ...(step || answered), name: ahead.name })
  }

  function showHeader({ choices, key: keyed, note: noted }) {
    const kinds = JSON.stringify(choices.map(({ value, ...rest }) => rest))
    if (kinds != controls) {
      controls = kinds
      top.replaceChildren(top.firstChild, ...choices.map((each) => choice(each, (name, value) => model.send_msg({ choose: [name, value] }))))
    }
    choices.forEach(({ options, value, menu }, i) => {
      const control = top.children[i + 1], chosen = options.findIndex(([, each]) => each == value)
      if (menu) control.lastChild.selectedIndex = chosen
      else [...control.children].forEach((button, at) => button.setAttribute("aria-pressed", at == chosen))
    })
    ;[key.innerHTML, note.innerHTML] = [keyed, noted]
  }

  function showProgress({ doing, done }) {
    const bar = progress.querySelector("progress")
    progress.hidden = !doing
    progress.querySelector("span").textContent = doing
    done == null ? bar.removeAttribute("value") : (bar.value = done)
  }

  function show() {
    const changed = PARTS.filter((name) => texts[name] !== model[name])
    for (const name of changed) data[name] = JSON.parse((texts[name] = model[name]))
    if (changed.includes("header") && data.header) showHeader(data.header)
    showProgress(data.status)
    if (changed.length) showPlot()
  }

  model.on(PARTS, () => queueMicrotask(show)) // once all of an update has arrived
  model.on("remove", listen(model.channel, (news) => {
    if (news.position != null || news.name == ahead?.name) ahead = news.position == null ? null : news
    showPlot()
  }))
  show()
  return card
}
