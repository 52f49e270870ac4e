// A plot in SVG, drawn from plain data: {axis, marks}.
//
// axis: {across, title, log, by_nines, x_range, y_range}. With by_nines, each height is labelled with 1 less itself.
//   It may choose its own x_ticks and y_ticks. With `bands`, each {label, low, high, opacity}, those stretches of height
//   are shaded and named, and heights are labelled with their exponents.
// mark: {name, shape, colour, size, x, y}, and perhaps alpha, outline, hollow, and colours or alphas for each point.
//   Lines are "line", "dashed" and "steps"; markers are "circle", "diamond" and "square".
//   "upright" and "level" are rules across the whole plot, at each x or each y. "band" fills between pairs of x.
//   "text" writes `texts`, moved by dx and dy pixels, with an `anchor`. A marker's `texts` stand beside it.

const MARGIN = { top: 8, right: 10, bottom: 44 }
const NEAR = 12 // pixels within which the pointer is on a point
const FAR = 1e5 // pixels, beyond which a browser draws a line wrongly

function drawn(tag, attributes = {}, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag)
  for (const [name, value] of Object.entries(attributes)) if (value != null) made.setAttribute(name, value)
  made.textContent = text
  return made
}

function evenTicks(low, high, count) {
  const rough = (high - low) / count, power = 10 ** Math.floor(Math.log10(rough)), ticks = []
  const step = power * [1, 2, 5, 10].find((digit) => digit * power >= rough * 0.999)
  for (let i = Math.ceil(low / step); i * step <= high && ticks.length < 40; i++) ticks.push(+(i * step).toPrecision(14))
  return ticks
}

function logTicks(low, high, count) {
  const decades = Math.log10(high / low), ticks = []
  if (decades < 1) return evenTicks(low, high, count)
  for (let power = Math.floor(Math.log10(low)); 10 ** power <= high; power += Math.ceil(decades / (count + 2)))
    for (const digit of decades < count / 2 ? [1, 2, 5] : [1]) ticks.push(+`${digit}e${power}`)
  return ticks.filter((tick) => low <= tick && tick <= high)
}

const amountLabel = (tick) => tick.toLocaleString("en", { maximumSignificantDigits: 13 })
const heightLabel = (tick) => (tick != 0 && Math.abs(tick) < 1e-4 ? tick.toExponential() : amountLabel(tick))

function ninesLabel(tick) {
  const [digits, power] = (+tick.toPrecision(9)).toExponential().split("e")
  const places = Math.max(digits.replace(".", "").length - 1 - power, 0)
  return tick > 1 || tick < 0 ? "" : places > 10 ? `1 − ${digits}e${power}` : (1 - tick).toFixed(places)
}

// From values to pixels, and back with `invert`.
function scale([start, end], from, to, log) {
  const [onto, back] = log ? [Math.log, Math.exp] : [Number, Number]
  const first = onto(start), slope = (to - from) / (onto(end) - first || 1)
  const place = (value) => Math.max(-FAR, Math.min(FAR, from + (onto(value) - first) * slope))
  return Object.assign(place, { invert: (pixel) => back(first + (pixel - from) / slope) })
}

// The part of a line that is in view, without the points that fall on the same pixel.
function linePath({ x, y, shape }, { across, up, left, right }) {
  const parts = []
  let lastX, lastY
  for (let i = 0; i < x.length; i++) {
    if (x[i] == null || y[i] == null) {
      lastX = undefined
      continue
    }
    const px = across(x[i]), py = up(y[i]), hasNext = i + 1 < x.length && x[i + 1] != null
    if (px < left && hasNext && across(x[i + 1]) < left && lastX === undefined) continue
    if (px > right && lastX > right) continue
    if (hasNext && Math.abs(px - lastX) < 0.6 && Math.abs(py - lastY) < 0.6) continue
    const [a, b] = [px.toFixed(1), py.toFixed(1)]
    parts.push(lastX === undefined ? `M${a},${b}` : shape == "steps" ? `H${a}V${b}` : `L${a},${b}`)
    ;[lastX, lastY] = [px, py]
  }
  return parts.join("")
}

const OUTLINES = {
  circle: (r) => `m${-r},0a${r},${r} 0 0 0 ${2 * r},0a${r},${r} 0 0 0 ${-2 * r},0z`,
  diamond: (r) => `m0,${-r}l${r / 1.5},${r} ${-r / 1.5},${r} ${-r / 1.5},${-r}z`,
  square: (r) => `m${-r},${-r}h${2 * r}v${2 * r}h${-2 * r}z`,
}

// One path for each colour, since thousands of elements would be slow.
function markers(mark, frame) {
  const outline = OUTLINES[mark.shape](mark.size / 2), groups = new Map(), taken = new Set()
  for (let i = 0; i < mark.x.length; i++) {
    const px = frame.across(mark.x[i]), py = frame.up(mark.y[i]), pixel = Math.round(px) * 4096 + Math.round(py)
    if (!frame.holds(px, py, mark.size) || taken.has(pixel)) continue
    taken.add(pixel)
    const paint = `${mark.colours?.[i] ?? mark.colour}|${mark.alphas?.[i] ?? 1}`
    groups.set(paint, `${groups.get(paint) ?? ""}M${px.toFixed(1)},${py.toFixed(1)}${outline}`)
  }
  return [...groups].map(([paint, d]) => {
    const [colour, opacity] = paint.split("|")
    const look = mark.hollow ? { fill: "none", stroke: colour } : { fill: colour, class: "edged" }
    return drawn("path", { d, opacity, "stroke-width": mark.outline ?? 0, ...look })
  })
}

function texts(mark, frame) {
  return (mark.texts ?? []).map((text, i) => {
    const x = frame.across(mark.x[i]) + (mark.dx ?? 0), y = frame.up(mark.y[i]) + (mark.dy ?? 0)
    return drawn("text", { x, y, class: "named", fill: mark.colour, "text-anchor": mark.anchor }, text)
  })
}

function elementsOf(mark, frame) {
  const { across, up, left, right, top, bottom } = frame
  const dashes = mark.shape == "dashed" || mark.dashed ? "6 4" : null
  const stroke = (d) => [drawn("path", { d, fill: "none", stroke: mark.colour, "stroke-width": mark.size, "stroke-dasharray": dashes })]
  if (mark.shape in OUTLINES) return [...markers(mark, frame), ...texts(mark, frame)]
  if (mark.shape == "text") return texts(mark, frame)
  if (mark.shape == "upright") return stroke(mark.x.map((x) => `M${across(x)},${top}V${bottom}`).join(""))
  if (mark.shape == "level") return stroke(mark.y.map((y) => `M${left},${up(y)}H${right}`).join(""))
  if (mark.shape != "band") return stroke(linePath(mark, frame))
  const d = mark.x.map((x, i) => (i % 2 ? `H${across(x)}V${top}z` : `M${across(x)},${top}V${bottom}`)).join("")
  return [drawn("path", { d, fill: mark.colour })]
}

function bandElements({ label, low, high, opacity }, { up, left, right, top, bottom }) {
  const from = Math.max(up(high), top), to = Math.min(up(low), bottom)
  if (from >= to) return []
  const shade = drawn("path", { d: `M${left},${from}H${right}V${to}H${left}z`, fill: "#8592a0", opacity })
  return to - from < 18 ? [shade] : [shade, drawn("text", { class: "tick level", x: right - 24, y: to - 6 }, label)]
}

let plotCount = 0

// options.onClick(x, y) hears a click, and options.hover(x, y) gives the rows of a tip as [name, text].
// With options.onZoom(view), a drag zooms, and a drag with Shift or a finger pans.
function plot(holder, options = {}) {
  const still = drawn("svg", { role: "img" }), over = drawn("svg", { class: "over", "aria-hidden": true })
  const tip = Object.assign(document.createElement("table"), { className: "tip", hidden: true })
  const box = drawn("rect", { class: "box" }), clip = `clip-${Math.random().toString(36).slice(2)}-${plotCount++}`
  let drawing = null, moving = [], view = null, frame = null, drag = null
  holder.classList.add("plot")
  holder.append(still, over, tip)

  function layer(marks, id) {
    const { left, right, top, bottom } = frame, edge = drawn("clipPath", { id })
    edge.append(drawn("rect", { x: left, y: top, width: right - left, height: bottom - top }))
    const all = drawn("g", { "clip-path": `url(#${id})` })
    for (const mark of marks) {
      all.appendChild(drawn("g", { "data-mark": mark.name, opacity: mark.alpha })).append(...elementsOf(mark, frame))
    }
    return [edge, all]
  }

  function paint() {
    const { clientWidth: width, clientHeight: height } = holder
    if (!drawing || width < 60 || height < 60) return
    const { axis } = drawing, [xs, ys] = view, { top } = MARGIN, bottom = height - MARGIN.bottom, right = width - MARGIN.right
    const levels = axis.y_ticks ?? (axis.log ? logTicks : evenTicks)(Math.min(...ys), Math.max(...ys), Math.max(3, Math.round((bottom - top) / 36)))
    const labels = levels.map(axis.by_nines ? ninesLabel : axis.bands ? (tick) => tick.toExponential() : heightLabel)
    const left = 36 + 7 * Math.max(3, ...labels.map((label) => label.length))
    const across = scale(xs, left, right), up = scale(ys, bottom, top, axis.log)
    const holds = (x, y, room = 0) => left - room <= x && x <= right + room && top - room <= y && y <= bottom + room
    frame = { across, up, left, right, top, bottom, holds }
    const room = Math.max(70, 30 + 8 * Math.max(...evenTicks(...xs, 8).map((tick) => amountLabel(tick).length)))
    const counts = [Math.max(2, (right - left) / room), 3, 5] // one tick alone would give no scale
    const ticks = axis.x_ticks ?? counts.map((count) => evenTicks(...xs, count)).find((each) => each.length > 1) ?? []
    const grid = ticks.map((x) => `M${across(x)},${top}V${bottom}`).concat(levels.map((y) => `M${left},${up(y)}H${right}`))
    const fits = (x) => across(x) + 3.5 * amountLabel(x).length < width
    still.setAttribute("aria-label", `Plot of ${axis.title} against ${axis.across}`)
    still.replaceChildren(
      ...(axis.bands ?? []).flatMap((band) => bandElements(band, frame)),
      drawn("path", { class: "grid", d: grid.join("") }),
      ...ticks.filter(fits).map((x) => drawn("text", { class: "tick", x: across(x), y: bottom + 17 }, amountLabel(x))),
      ...levels.map((y, i) => drawn("text", { class: "tick end", x: left - 8, y: up(y) + 4 }, labels[i])),
      drawn("text", { class: "title", x: (left + right) / 2, y: height - 6 }, axis.across),
      drawn("text", { class: "title", transform: `translate(13,${(top + bottom) / 2}) rotate(-90)` }, axis.title),
      ...layer(drawing.marks, clip),
    )
    move(moving)
  }

  // The few marks that follow a slider have a layer of their own, so that the rest is not painted again.
  function move(marks) {
    moving = marks
    if (frame) over.replaceChildren(...layer(marks, `${clip}-over`), box)
  }

  function lookAt(xs, ys) {
    view = [xs, ys]
    paint()
  }

  function zoomTo([x0, x1], [y0, y1]) {
    const xs = [x0, x1].map(frame.across.invert), ys = [y0, y1].map(frame.up.invert)
    const isApart = ([a, b]) => isFinite(a - b) && Math.abs(a - b) > 1e-12 * Math.abs(a)
    if (isApart(xs) && isApart(ys)) lookAt(xs, ys)
  }

  // About a pixel, or else the middle.
  function zoom(factor, [x, y] = [(frame.left + frame.right) / 2, (frame.top + frame.bottom) / 2]) {
    const about = (centre) => (edge) => centre + (edge - centre) / factor
    zoomTo([frame.left, frame.right].map(about(x)), [frame.bottom, frame.top].map(about(y)))
    options.onZoom(view)
  }

  function pixelOf(event) {
    const { left, top } = holder.getBoundingClientRect()
    return [event.clientX - left, event.clientY - top]
  }

  function showTip([x, y]) {
    const rows = frame.holds(x, y) && options.hover?.(frame.across.invert(x), frame.up.invert(y))
    tip.hidden = !rows?.length
    if (tip.hidden) return
    tip.replaceChildren()
    for (const [name, text] of rows) {
      const row = tip.insertRow()
      row.insertCell().textContent = name
      row.insertCell().textContent = text
    }
    const left = x + 16 + tip.offsetWidth < holder.clientWidth ? x + 16 : x - 16 - tip.offsetWidth
    const top = Math.min(y - tip.offsetHeight / 2, holder.clientHeight - tip.offsetHeight)
    tip.style.translate = `${Math.max(left, 0)}px ${Math.max(top, 0)}px`
  }

  function endDrag() {
    drag = null
    box.removeAttribute("width")
  }

  over.addEventListener("pointerdown", (event) => {
    const at = pixelOf(event)
    if (event.button || !frame?.holds(...at)) return
    drag = { from: at, last: at, pans: event.shiftKey || event.pointerType == "touch", moved: false }
    over.setPointerCapture(event.pointerId)
  })
  over.addEventListener("pointermove", (event) => {
    const [x, y] = pixelOf(event)
    if (!drag) return frame && showTip([x, y])
    const [x0, y0] = drag.from, [dx, dy] = [x - drag.last[0], y - drag.last[1]]
    drag.moved ||= Math.hypot(x - x0, y - y0) > 6
    if (!drag.moved || !options.onZoom) return
    tip.hidden = true
    drag.last = [x, y]
    if (drag.pans) return zoomTo([frame.left - dx, frame.right - dx], [frame.bottom - dy, frame.top - dy])
    const corners = { x: Math.min(x, x0), y: Math.min(y, y0), width: Math.abs(x - x0), height: Math.abs(y - y0) }
    for (const [name, value] of Object.entries(corners)) box.setAttribute(name, value)
  })
  over.addEventListener("pointerup", (event) => {
    if (!drag) return
    const { from: [x0, y0], moved, pans } = drag, [x, y] = pixelOf(event)
    endDrag()
    if (!moved) {
      showTip([x, y])
      options.onClick?.(frame.across.invert(x), frame.up.invert(y))
    } else if (options.onZoom) {
      // A drag along one axis leaves the other as it is.
      const between = (a, b, whole) => (Math.abs(a - b) < 6 ? whole : [Math.min(a, b), Math.max(a, b)])
      if (!pans) zoomTo(between(x0, x, [frame.left, frame.right]), between(y0, y, [frame.top, frame.bottom]).reverse())
      options.onZoom(view)
    }
  })
  over.addEventListener("pointercancel", endDrag)
  over.addEventListener("pointerleave", (event) => event.pointerType == "touch" || (tip.hidden = true))
  over.addEventListener("wheel", (event) => {
    if (!(event.ctrlKey && options.onZoom && frame)) return // a pinch on a touchpad arrives so too
    event.preventDefault()
    zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, pixelOf(event))
  }, { passive: false })
  new ResizeObserver(paint).observe(holder)

  if (options.onZoom) {
    const tools = Object.assign(document.createElement("div"), { className: "zooms" })
    const onMark = () => options.centre?.() ?? undefined
    const showAll = () => (lookAt(drawing.axis.x_range, drawing.axis.y_range), options.onZoom(view))
    const actions = [["+", "Zoom in", () => zoom(2, onMark())], ["−", "Zoom out", () => zoom(0.5, onMark())], ["All", "Show all", showAll]]
    for (const [textContent, title, act] of actions) {
      const button = Object.assign(document.createElement("button"), { type: "button", textContent, title, onclick: () => frame && act() })
      tools.appendChild(button).setAttribute("aria-label", title)
    }
    holder.append(tools)
    over.classList.add("zoomable")
  }

  // The index of the mark's point that is under (x, y), or -1.
  function nearest(mark, x, y) {
    let [best, least] = [-1, NEAR]
    for (let i = 0, px = frame.across(x), py = frame.up(y); i < mark.x.length; i++) {
      const distance = Math.hypot(frame.across(mark.x[i]) - px, frame.up(mark.y[i]) - py)
      if (distance < least) [best, least] = [i, distance]
    }
    return best
  }

  return (holder.plot = {
    // Without a view, it shows the axis's whole range.
    draw(next, shown = [next.axis.x_range, next.axis.y_range]) {
      ;[drawing, view, tip.hidden] = [next, shown, true]
      paint()
    },
    move, lookAt, nearest,
    get drawing() { return drawing },
    get marks() { return [...(drawing?.marks ?? []), ...moving] },
    get view() { return view },
    get frame() { return frame },
  })
}
