// A handout's own wiring. It follows plot.js, slider.js, staircase.js and standby.js of views/scripts.

const MOST_BLOCKS = 12 // units that are drawn one by one
const MOST_STACKS = 6 // stages that leave room for a picture of their units

function element(tag, properties = {}, ...content) {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...content)
  return made
}

const bold = (text) => element("b", {}, text)
const amount = (number) => significant(number, 15)

function complain(place, text) {
  place.hidden = !text
  place.textContent = text
}

// A comma may only part thousands, since 1,25 could be meant either way. NaN for anything else.
function numberIn(text) {
  const plain = /^\d{1,3}(,\d{3})+(\.\d*)?$/.test(text) ? text.replaceAll(",", "") : text
  return /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? +plain : NaN
}

// Returns the function that shows the units of a step.
function unitsTable(body, picture, { names, depths, labels, rows, changes, headers }, first) {
  function rowsAt(step) {
    const found = []
    for (const changed of changes.slice(0, step + 1)) for (let i = 0; i < changed.length; i += 2) found[changed[i]] = changed[i + 1]
    return found
  }

  const start = rowsAt(first), shown = [], most = rows.reduce((most, [units]) => Math.max(most, units), 1)
  const lines = names.map((name, at) => {
    const head = element("th", { scope: "row" }, name, ...(labels[at] ? [element("small", {}, labels[at])] : []))
    if (depths[at]) head.style.paddingLeft = `${0.4 + depths[at]}em`
    return body.appendChild(element("tr", {}, head, ...headers.slice(1).map(() => element("td"))))
  })
  body.style.setProperty("--most", Math.min(most, MOST_BLOCKS))
  body.classList.toggle("deep", most > MOST_BLOCKS)
  const isStacked = !depths.length && names.length <= MOST_STACKS && most <= 2 * MOST_BLOCKS
  const stacks = isStacked && names.map((name) => picture.appendChild(element("figure", {}, element("div"), element("figcaption", {}, name))).firstChild)
  picture.hidden = !isStacked
  picture.style.setProperty("--most", most)

  return (step) => rowsAt(step).forEach((row, at) => {
    if (shown[at] === row) return
    const [units, words, ...figures] = rows[(shown[at] = row)], [, count, ...cells] = lines[at].cells
    const change = units - rows[start[at]][0], blocks = element("i", { className: "blocks" })
    blocks.style.setProperty("--share", units / most)
    blocks.style.setProperty("--units", units)
    const signed = element("span", { className: change > 0 ? "more" : "fewer" }, change ? `${change > 0 ? "+" : "−"}${Math.abs(change)}` : "")
    count.replaceChildren(element("div", {}, bold(amount(units)), signed, isStacked ? "" : blocks), words && element("small", {}, words))
    const kindOf = (unit) => (unit >= units ? "gone" : unit >= units - change ? "added" : "")
    if (isStacked) stacks[at].replaceChildren(...Array.from({ length: Math.max(units, units - change) }, (_, unit) => element("i", { className: kindOf(unit) })))
    cells.forEach((cell, i) => (cell.textContent = figures[i]))
  })
}

function showStaircase(holder, data) {
  const find = (name) => holder.querySelector(`.${name}`), { still, span, figures, noun } = data
  const { x, y } = still.marks.find(({ name }) => name == "steps")
  Object.assign(still.marks.find(({ name }) => name == "stairs"), { x: [...x, span[1]], y: [...y, y.at(-1)] })
  const within = (ends, budget) => Boolean(ends) && ends[0] <= budget && budget <= ends[1]
  const counted = (name, figure) => (name == "count" ? [figure, figure.textContent == "1" ? " unit" : " units"] : [`${name} `, figure])
  const usageAt = (row) => data.usage.flatMap(([name, used], i) => [i ? " and " : "", ...counted(name, bold(amount(used[row])))])
  const showUnits = unitsTable(find("units").tBodies[0], find("stacks"), data, lastUpTo(x, data.opening))
  let row = 0

  const stairs = staircase(find("stairs"), { onClick: (price, _, isOnStep) => move(isOnStep ? price : onSlider(price)) })
  const hover = [[data.measure, figures], ...data.usage.map(([name, used]) => [name, used.map(amount)])]
  stairs.show({ still, hover, standing: { marks: data.found } })

  const control = slider({
    onSlide: (budget) => (control.write(`${budget}`), show(budget)),
    onType(text) {
      const budget = numberIn(text.trim())
      if (Number.isFinite(budget)) move(budget)
      else refuse(`“${text}” is not an amount. Write it as in ${amount(data.opening)}.`)
    },
  })
  control.show({ label: data.label, start: span[0], end: span[1], step: data.step })
  find("controls").prepend(control.element)

  function onSlider(price) {
    control.range.value = price
    return tidy(control.range.value)
  }

  function move(budget) {
    control.show({ position: budget, text: `${budget}` })
    show(budget)
  }

  function refuse(why) {
    complain(find("error"), why)
    holder.classList.add("old")
    Object.assign(find("badge"), { className: "badge warn", textContent: "Out of date" })
  }

  function show(budget) {
    const outside = within(span, budget) ? "" : `This handout covers only budgets from ${amount(span[0])} to ${amount(span[1])}.`
    if (budget < span[0]) return refuse(outside)
    const sure = within(data.proven, budget) ? data.proven : data.whole
    const step = stairs.follow({ at: x, x, y, said: figures, sure, upright: true }, budget)
    row = step.row
    complain(find("error"), outside)
    holder.classList.remove("old")
    const sum = data.weighted ? [`: ${data.along} = `, bold(amount(x[row]))] : []
    const subject = step.sure ? `The best ${noun} within budget${data.among}` : `Within budget${data.among}, the best ${noun} in this handout`
    find("sentence").replaceChildren(`${subject} has ${data.measure} `, bold(figures[row]), `${data.asides[row] ?? ""}, for `, ...usageAt(row), ...sum, ".")
    Object.assign(find("badge"), { className: `badge ${step.sure ? "good" : "warn"}`, textContent: step.sure ? "✓ Proven optimal" : "Provisional" })

    const isLast = row + 1 == x.length, extra = !isLast && bold(significant(+(x[row + 1] - x[row]).toPrecision(9), 15))
    const next = within(data.whole, x[row]) && within(data.whole, x[row + 1]) ? "Next step up" : "Next in this handout"
    const more = data.along == "count" ? " more in all gives " : ` more ${data.along} buys `
    find("next").replaceChildren(...(isLast ? ["This is the last step in this handout."] : [`${next}: `, extra, more, bold(figures[row + 1]), "."]))
    find("down").disabled = row == 0
    find("up").disabled = isLast

    const doubts = (data.doubts_at[row] ?? []).map((number) => element("p", {}, bold("Warning."), ` ${data.doubts[number]}`))
    find("doubts").replaceChildren(...doubts)
    find("doubts").hidden = !doubts.length
    showUnits(row)
  }

  const stepBy = (count) => move(x[Math.max(0, Math.min(row + count, x.length - 1))])
  find("down").onclick = () => stepBy(-1)
  find("up").onclick = () => stepBy(1)
  find("back").onclick = () => move(data.opening)
  control.range.addEventListener("keydown", (event) => {
    const count = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key]
    if (!count || event.altKey || event.metaKey) return
    event.preventDefault()
    stepBy(count)
  })
  move(data.opening)
}

function showStandby(holder, { series, excuse, most, stops, ...opening }) {
  const { horizon, unit, across } = series.limit, state = { left: opening.left, n: opening.n, reach: "whole", costs: "excess" }
  const view = standbyView(holder, { onPoint: (left) => set({ left: onSlider(left) }), onChoose: (name, value) => set({ [name]: value }) })
  const error = element("div", { className: "error", role: "alert", hidden: true }), body = element("tbody")
  let listed = null, current = null

  const left = slider({
    onSlide: (left) => set({ left }),
    onType: (text) => ((left) => (left <= horizon ? set({ left }) : refuse(`Give a time from 0 to ${durationOf(horizon, unit)}, as a number; got “${text}”.`)))(numberIn(text.trim())),
  })
  const n = slider({
    onSlide: (n) => set({ n: n > most ? null : n }),
    onType(text) {
      const n = ["", "limit", "inf", "∞"].includes(text.trim().toLowerCase()) ? null : numberIn(text.trim())
      if (n === null || (Number.isInteger(n) && n >= 1 && n <= most)) set({ n })
      else refuse(`This handout has n from 1 to ${most}, and “limit”; got “${text}”.`)
    },
  })
  left.show({ label: unit ? `Time left x, ${unit}` : "Time left x", start: 0, end: horizon, step: horizon / stops || 1 })
  n.show({ label: "Iteration n", placeholder: "limit", start: 1, end: most + 1, step: 1 })
  view.lead.append(element("div", { className: "controls" }, left.element, ...(series.by_n.length ? [n.element] : [])), error)

  const head = element("thead", {}, element("tr", {}, ...["action", `${across}, from`, "to"].map((title) => element("th", { scope: "col" }, title))))
  const table = element("div", { className: "scrolls policy", tabIndex: 0, role: "region", ariaLabel: "The policy" }, element("table", { className: "figures" }, head, body))
  holder.querySelector(".charts .wide").before(element("div", { className: "card table" }, element("div", { className: "titled" }, element("h2", {}, "The policy")), table))
  for (const title of holder.querySelectorAll("h2")) title.replaceWith(element("h3", {}, title.textContent))

  function onSlider(time) {
    left.range.value = time
    return tidy(left.range.value)
  }

  function refuse(why) {
    complain(error, why)
    show("Out of date")
  }

  function set(changes) {
    Object.assign(state, changes)
    state.left = Math.min(state.left, horizon)
    left.show({ position: state.left, text: `${+state.left.toPrecision(12)}` })
    n.show({ position: state.n ?? most + 1, text: `${state.n ?? "limit"}` })
    complain(error, "")
    show()
  }

  function show(verdict) {
    const policy = policyFor(series, state.n), { starts, units, names } = policy
    view.show({ ...state, policy, series, excuse, verdict, exact: state.n === null && state.left == opening.left && opening.exact })
    if (listed !== `${state.n}`) {
      const from = (i) => `${names[i] ? `${switchName(names[i], state.n)} = ` : ""}${significant(starts[i], 7)}`
      const cells = (i) => [actionOf(units[i]), from(i), significant(starts[i + 1] ?? horizon, 7)].map((text) => element("td", {}, text))
      body.replaceChildren(...starts.map((_, i) => element("tr", {}, ...cells(i))))
      listed = `${state.n}`
    }
    current?.removeAttribute("aria-current")
    current = body.rows[latest(starts, state.left)]
    current.setAttribute("aria-current", true)
    const below = current.offsetTop + current.offsetHeight - table.clientHeight, above = current.offsetTop - head.offsetHeight
    table.scrollTop = Math.min(Math.max(table.scrollTop, below), above)
  }

  set({})
}

// An example is drawn when it is first shown.
for (const section of document.querySelectorAll("section")) {
  const articles = [...section.querySelectorAll("article")], buttons = [...section.querySelectorAll(".examples button")]
  function choose(chosen) {
    articles.forEach((article, at) => (article.hidden = at != chosen))
    buttons.forEach((button, at) => button.setAttribute("aria-pressed", at == chosen))
    const article = articles[chosen], live = article.querySelector(".live")
    if (!live.hidden) return
    live.hidden = false
    const show = article.dataset.kind == "standby" ? showStandby : showStaircase
    show(live, JSON.parse(article.querySelector("script").textContent))
  }
  buttons.forEach((button, at) => (button.onclick = () => choose(at)))
  choose(0)
}
