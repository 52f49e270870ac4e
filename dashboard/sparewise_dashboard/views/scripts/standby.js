// A standby policy: its headline and three plots, for any time left and any n. It follows plot.js.
//
// views/standby/data.py makes what it draws: a `policy` for each n, and the `series` of them all.

const STANDBY = `
<div class="card lead">
  <div class="said" aria-live="polite">
    <div class="headline"><p class="sentence"></p><span class="badge"></span></div>
  </div>
</div>
<div class="charts">
  <div class="card">
    <div class="titled"><h2>What to buy at a failure</h2><div class="choice" role="group" aria-label="Range of the plots" data-name="reach">
      <button type="button" value="whole">Whole horizon</button><button type="button" value="near">Near the cursor</button>
    </div></div>
    <div class="steps-plot"></div><p class="note"></p>
  </div>
  <div class="card">
    <div class="titled"><h2>Switching times xₙⁱ against n</h2></div>
    <div class="times-plot"></div><p class="note"></p>
  </div>
  <div class="card wide">
    <div class="titled"><h2>Cost of each action</h2><div class="choice" role="group" aria-label="Costs on show" data-name="costs">
      <button type="button" value="excess">H − V</button><button type="button" value="total">H and V</button>
    </div></div>
    <div class="costs-plot"></div><p class="note"></p>
  </div>
</div>`

const NEIGHBOURS = 4 // steps on each side of the cursor in a close view, as in answers/standby.py
const MOST_TRACES = 14
const LETTER = 7.2 // pixels
const [BUYING, IDLING, CURSOR] = ["var(--blue)", "var(--orange)", "var(--green)"]

// As Python's format ",.7g".
function significant(number, digits) {
  const [first, power] = number.toExponential(digits - 1).split("e")
  if (power >= -4 && power < digits) return (+`${first}e${power}`).toLocaleString("en", { maximumSignificantDigits: digits })
  return `${+first}e${power[0]}${power.slice(1).padStart(2, "0")}`
}

const inFigures = (figures) => (number) => `${number ?? ""}`.replace(/\d/g, (digit) => figures[digit])
const [raised, lowered] = [inFigures("⁰¹²³⁴⁵⁶⁷⁸⁹"), inFigures("₀₁₂₃₄₅₆₇₈₉")]
const actionOf = (units) => (units ? `buy ${units.toLocaleString("en")} unit${units > 1 ? "s" : ""}` : "stay idle")
const switchName = (name, n) => `x${lowered(n)}${name}`

function durationOf(time, unit) {
  const figure = significant(time, 7)
  return unit ? `${figure} ${figure == "1" ? unit.slice(0, -1) : unit}` : figure
}

// The last of these rising times that is no later than this one, or else the first.
function latest(times, time) {
  let [low, high] = [0, times.length - 1]
  while (low < high) {
    const middle = (low + high + 1) >> 1
    times[middle] <= time ? (low = middle) : (high = middle - 1)
  }
  return low
}

// The action is exact at any time. The cost is exact at each stop of the slider, and interpolated between them.
function decisionAt({ starts, units, times, cost, horizon }, left) {
  const close = 1e-11 * horizon, at = latest(times, left + close)
  const isExact = left - times[at] <= close || at + 1 == times.length
  const share = isExact ? 0 : (left - times[at]) / (times[at + 1] - times[at])
  return { units: units[latest(starts, left)], cost: share ? cost[at] + share * (cost[at + 1] - cost[at]) : cost[at], isExact }
}

// The policy for this n, where null is the limit. The approximations end once they no longer change.
const policyFor = (series, n) => (n == null ? series?.limit : series?.by_n[Math.min(n, series.by_n.length) - 1])

const widened = ([from, to], share) => [from - (to - from || 1) * share, from + (to - from || 1) * (1 + share)]

// A time in a label, with enough digits to tell apart those in a window.
function timeLabel(time, [from, to]) {
  const digits = 3 + (to > from ? Math.max(Math.floor(Math.log10(to / (to - from)) + 0.5), 0) : 0)
  return significant(+time.toPrecision(Math.min(digits, 15)), 10)
}

// Of these labels, each that has room beside those before it. Each is tried in its `places`, in turn.
function withRoom(labels, frame) {
  const taken = [], kept = []
  for (const { text, colour, places } of frame ? labels : []) {
    for (const { x, y, dx, dy, anchor } of places) {
      const length = LETTER * text.length, height = frame.up(y) + dy
      const from = frame.across(x) + dx - length * { start: 0, middle: 0.5, end: 1 }[anchor], to = from + length
      if (from < frame.left || to > frame.right || height < frame.top + 6 || height > frame.bottom - 6) continue
      if (taken.some((other) => from < other.to + 6 && other.from < to + 6 && Math.abs(other.height - height) < 16)) break
      taken.push({ from, to, height })
      kept.push({ name: "label", shape: "text", colour, x: [x], y: [y], texts: [text], dx, dy, anchor })
      break
    }
  }
  return kept
}

function stepsDrawing(policy, n, [first, last], window) {
  const part = (values) => values.slice(first, last + 1)
  const [x, y, names] = [policy.starts, policy.units, policy.names].map(part)
  const [low, high] = [Math.min(...y), Math.max(...y)], room = Math.max((high - low) * 0.07, 0.7)
  const ends = [...x.slice(1), window[1]], idle = y.flatMap((units, i) => (units ? [] : [i]))
  const marks = [
    { name: "policy", shape: "steps", colour: BUYING, size: 2.5, x: [...x, window[1]], y: [...y, y.at(-1)] },
    { name: "idle", shape: "steps", colour: IDLING, size: 3, x: idle.flatMap((i) => [x[i], ends[i], null]), y: idle.flatMap((i) => [0, y[i + 1] ?? 0, null]) },
  ]
  const drop = high - low > 18 ? 10 : 0 // low steps leave no room for a label beside them
  const labels = x.slice(1).map((time, i) => ({
    text: `${names[i + 1] ? switchName(names[i + 1], n) : "x"} = ${timeLabel(time, window)}`,
    colour: y[i] ? BUYING : IDLING,
    places: [{ x: time, y: y[i], dx: 8, dy: drop, anchor: "start" }, { x: time, y: y[i + 1], dx: -6, dy: -4 - drop, anchor: "end" }],
  }))
  const y_range = [low - room, high + room]
  const y_ticks = evenTicks(...y_range, 7).filter((tick) => Number.isInteger(tick) && tick >= 0).map(Math.abs)
  return { axis: { across: policy.across, title: "units to buy", x_range: widened(window, 0.02), y_range, y_ticks }, marks, labels }
}

function costsDrawing(policy, costs, window) {
  const { times, cost, curves, across } = policy, isExcess = costs == "excess", view = policy.views[costs]
  const marks = [
    { name: "V", shape: "line", colour: "var(--grey)", size: 6, alpha: 0.45, x: times, y: isExcess ? times.map(() => 0) : cost },
    ...curves.map(({ name, colour, excess }) => (
      { name, shape: "line", colour, size: 1.5, x: times, y: isExcess ? excess : excess.map((more, i) => cost[i] + more) }
    )),
  ]
  const isPart = !isExcess && window.some((end, i) => end != policy.window[i])
  const y_range = isPart ? widened(window.map((end) => decisionAt(policy, end).cost), 0.15) : view.range
  const labels = view.labels.map(([x, y, text, colour]) => ({ text, colour, places: [{ x, y, dx: 0, dy: 0, anchor: "middle" }] }))
  return { axis: { across, title: view.title, x_range: widened(window, 0.02), y_range }, marks, labels }
}

function timesDrawing(series, across, window, width) {
  const count = series?.by_n.length ?? 0, x = Array.from({ length: count }, (_, i) => i + 1)
  const inside = (series?.traces ?? []).filter(({ times }) => window[0] <= times.at(-1) && times.at(-1) <= window[1])
  const most = Math.min(MOST_TRACES, inside.length)
  const traces = Array.from({ length: most }, (_, i) => inside[Math.round((i * (inside.length - 1)) / (most - 1 || 1))])
  const marks = traces.flatMap(({ name, times }) => {
    const colour = name == "*" ? IDLING : BUYING, known = x.filter((n) => times[n - 1] != null)
    const points = { colour, x: known, y: known.map((n) => times[n - 1]) }
    return [{ name: "trace", shape: "line", size: 1.5, ...points }, { name: `x${name}`, shape: "circle", size: 6, ...points }]
  })
  const labels = traces.map(({ name, times }) => ({
    text: `${switchName(name, count)} = ${timeLabel(times.at(-1), window)}`,
    colour: name == "*" ? IDLING : BUYING,
    places: [{ x: count, y: times.at(-1), dx: 9, dy: 0, anchor: "start" }],
  }))
  const spare = 14 + LETTER * Math.max(0, ...labels.map(({ text }) => text.length)), wide = Math.max(width - 110, 2 * spare)
  const x_range = [0.6, 0.6 + ((Math.max(count, 2) - 0.6) * wide) / (wide - spare)]
  const x_ticks = x.filter((n) => n % 2 || wide - spare > 22 * count)
  return { axis: { across: "iteration n", title: across, x_range, x_ticks, y_range: widened(window, 0.05) }, marks, labels }
}

// onPoint(time) hears a click on a plot, and onChoose(name, value) one on the buttons above it.
function standbyView(holder, { onPoint, onChoose }) {
  holder.classList.add("standby")
  holder.innerHTML = STANDBY
  const [lead, sentence, badge] = [".lead", ".sentence", ".badge"].map((part) => holder.querySelector(part))
  const remark = Object.assign(document.createElement("p"), { className: "remark", role: "note" })
  const notes = holder.querySelectorAll(".note"), write = (element, text) => element.textContent == text || (element.textContent = text)
  let last = null

  const point = (time) => last?.policy && onPoint(Math.min(Math.max(+time.toPrecision(4), 0), last.policy.horizon))
  function stepTip(time) {
    const { starts, units, horizon, unit } = last.policy, at = latest(starts, time)
    return [["from", durationOf(starts[at], unit)], ["to", durationOf(starts[at + 1] ?? horizon, unit)], ["action", actionOf(units[at])]]
  }
  // The line or point of a plot that is under the pointer.
  function tipOf(name, rows) {
    return (x, y) => {
      const { plotted } = plots[name]
      for (const mark of plotted.drawing.marks.toReversed()) {
        const at = mark.name == "trace" ? -1 : plotted.nearest(mark, x, y)
        if (at >= 0) return rows(mark.name, mark.x[at], mark.y[at], plotted.drawing.axis)
      }
    }
  }
  const timeTip = (name, n, time) => [[switchName(name.slice(1), n), durationOf(time, last.policy.unit)]]
  const costTip = (name, time, cost, axis) => [["action", name == "V" ? "the best" : name], [axis.across, significant(time, 4)], [axis.title, significant(cost, 4)]]
  const options = {
    steps: { onClick: point, hover: stepTip },
    times: { onClick: (_, time) => point(time), hover: tipOf("times", timeTip) },
    costs: { onClick: point, hover: tipOf("costs", costTip) },
  }
  const plots = Object.fromEntries(Object.entries(options).map(([name, own]) => {
    const element = holder.querySelector(`.${name}-plot`)
    return [name, { element, plotted: plot(element, own), from: [], labels: [] }]
  }))

  // A plot is drawn anew only if what it comes from has changed. Its labels lie over the cursor.
  function redraw(name, from, drawingOf, cursor) {
    const own = plots[name], key = [...from, own.element.clientWidth]
    if (key.some((each, i) => each !== own.from[i])) {
      const drawing = drawingOf(own.element.clientWidth)
      own.plotted.draw(drawing)
      Object.assign(own, { from: key, labels: withRoom(drawing.labels, own.plotted.frame) })
    }
    const line = { name: "cursor line", shape: name == "times" ? "level" : "upright", colour: CURSOR, size: 1.5, alpha: 0.5, ...cursor }
    const dot = { name: "cursor", shape: "circle", colour: CURSOR, size: 13, outline: 2, ...cursor }
    own.plotted.move([line, ...own.labels, ...(cursor.x.length ? [dot] : [])])
  }

  function say({ policy, n, left, verdict }, { units, cost, isExact }) {
    const figure = isExact ? `<b>${significant(cost, 6)}</b>` : `about <b>${significant(cost, 4)}</b>`
    const words = `With ${durationOf(left, policy.unit)} left, <b>${actionOf(units)}</b>; expected cost ${figure}.`
    if (sentence.innerHTML != words) sentence.innerHTML = words
    write(badge, verdict || (!isExact ? "Provisional cost" : n ? `Approximation ${n}` : "✓ Optimal policy"))
    badge.className = `badge ${verdict || !isExact || n ? "warn" : "good"}`
    write(remark, policy.notes.join(" "))
    if (!policy.notes.length) remark.remove()
    else if (!remark.isConnected) lead.append(remark) // under the sliders, which so keep their place
  }

  // `exact` is the engine's own decision for this time, and `close` its curves near the cursor, where those are known.
  // A `verdict` says that the policy is an old one. Without a series, `excuse` says why.
  function show(state) {
    const { policy, series, excuse, n, left, reach, costs, exact, close, verdict } = (last = state)
    for (const button of holder.querySelectorAll(".choice button")) {
      button.setAttribute("aria-pressed", state[button.parentNode.dataset.name] == button.value)
    }
    holder.classList.toggle("old", Boolean(verdict))
    badge.hidden = !policy
    if (!policy) return write(sentence, verdict == "Out of date" ? "No answer yet." : "Solving…")
    const decision = exact ? { ...exact, isExact: true } : decisionAt(policy, left), { starts } = policy
    say(state, decision)

    const here = latest(starts, left), around = reach == "near" ? NEIGHBOURS : Infinity
    const part = [Math.max(here - around, 0), Math.min(here + around, starts.length - 1)]
    const window = [starts[part[0]], starts[part[1] + 1] ?? policy.horizon]
    const curves = close?.window.every((end, i) => end == window[i]) ? close : policy
    redraw("steps", [policy, n, ...window], () => stepsDrawing(policy, n, part, window), { x: [left], y: [decision.units] })
    redraw("times", [series, policy.across, ...window], (width) => timesDrawing(series, policy.across, window, width), { x: n ? [Math.min(n, series?.by_n.length ?? n)] : [], y: [left] })
    redraw("costs", [curves, costs, ...window], () => costsDrawing(curves, costs, window), { x: [left], y: [costs == "excess" ? 0 : decision.cost] })

    write(notes[0], `At xⁱ, i + 1 units overtake i.${policy.names.includes("*") ? " Below x*, stay idle." : ""}`)
    const settles = "Vₙ plans n purchases ahead. Each time settles as n grows."
    write(notes[1], !series?.by_n.length ? excuse : series.traces.length ? settles : "No switching time is in this horizon. It takes a larger L or T.")
    const fewer = !curves.thinned ? "" : "close" in state ? " Some are left out: choose Near the cursor to see each crossing." : " Some are left out."
    write(notes[2], `Hⁱ is the cost of buying i units now; the best action lies on V, the grey band.${fewer}`)
  }

  for (const button of holder.querySelectorAll(".choice button")) {
    button.onclick = () => onChoose(button.parentNode.dataset.name, button.value)
  }
  new ResizeObserver(() => last && show(last)).observe(plots.steps.element)
  return { show, lead }
}
