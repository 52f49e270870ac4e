// A staircase whose mark, line and headline follow a slider, from the data of views/staircase.py and views/tracks.py.
// It follows plot.js.

const EDGE = 0.12 // the share of the view that is kept ahead of a moving mark

// The last index at which a rising list is at most this, or -1.
function lastUpTo(rising, limit) {
  let [low, high] = [-1, rising.length]
  while (high - low > 1) {
    const middle = (low + high) >> 1
    rising[middle] <= limit ? (low = middle) : (high = middle)
  }
  return low
}

// What a track holds for a slider's position, or null where it has no step.
function stepAt(track, position) {
  const row = lastUpTo(track.at, position), [from, to] = track.sure ?? []
  if (row < 0 || position > track.until) return null
  return { row, value: track.value?.[row] ?? position, said: track.said[row], sure: from <= position && position <= to }
}

// The range of an axis, moved as little as keeps a value clear of its ends, but not past `whole`.
function keeping(value, range, whole, log) {
  const share = scale(range, 0, 1, log), at = share(value)
  const wanted = at < -EDGE || at > 1 + EDGE ? at - 0.5 : at - Math.max(EDGE, Math.min(1 - EDGE, at))
  const shift = Math.max(Math.min(share(whole[0]), 0), Math.min(Math.max(share(whole[1]) - 1, 0), wanted))
  return Math.abs(shift) < 1e-3 ? range : [share.invert(shift), share.invert(1 + shift)]
}

// options.onClick(x, y, isOnStep) and options.onZoom(range of x) hear the user.
function staircase(holder, options = {}) {
  let still = null, standing = null, hover = null, axisKey = "", isFramed = false, isSteered = false
  const named = (name) => chart.marks.find((mark) => mark.name == name)
  const stepUnder = (x, y) => (named("steps") ? chart.nearest(named("steps"), x, y) : -1)
  const chart = plot(holder, {
    hover: (x, y) => ((row) => row >= 0 && hover?.map(([name, texts]) => [name, texts[row]]))(stepUnder(x, y)),
    onClick(x, y) {
      const row = stepUnder(x, y), steps = named("steps")
      options.onClick?.(...(row < 0 ? [x, y, false] : [steps.x[row], steps.y[row], true]))
    },
    onZoom([range]) {
      isSteered = true
      options.onZoom?.(range)
    },
    centre() {
      const chosen = named("chosen"), { across, up, holds } = chart.frame
      const at = chosen && [across(chosen.x[0]), up(chosen.y[0])]
      return at && holds(...at) ? at : null
    },
  })

  const holdsAll = ([xs, ys], points) =>
    points.every(([x, y]) => xs[0] < x && x < xs[1] && Math.min(...ys) < y && y < Math.max(...ys))

  return {
    // `still` is the drawing, `standing` what depends on the answer, and `hover` the rows of each step's tip.
    // While `isBehind`, the answer is for an earlier position of a slider, so it moves nothing.
    show(data, isBehind = false) {
      const key = JSON.stringify(data.still.axis), { axis } = data.still
      let view = chart.view
      if (key != axisKey) [axisKey, isFramed, isSteered, view] = [key, false, false, [axis.x_range, axis.y_range]]
      ;({ standing, hover } = data)
      if (standing.view && !isSteered && !(isFramed && (isBehind || holdsAll(view, standing.marked)))) {
        ;[isFramed, view] = [true, standing.view]
      }
      holder.classList.toggle("falling", axis.falling)
      if (data.still !== still || view !== chart.view) chart.draw((still = data.still), view)
      if (!isBehind) chart.move(standing.marks)
    },

    // Moves the mark and the line for a slider's position. Returns the step, as `stepAt` does.
    follow(track, position) {
      const step = stepAt(track, position), { limit, chosen } = still.looks, { axis } = still
      const marks = standing.marks.filter(({ name }) => name == "limit" && !track.upright && !track.level)
      if (track.upright) marks.push({ ...limit, shape: "upright", x: [position], y: [] })
      if (track.level && step) marks.push({ ...limit, shape: "level", x: [], y: [track.level[step.row]] })
      if (step) marks.push({ ...chosen, x: [track.x[step.row]], y: [track.y[step.row]], hollow: !step.sure, outline: step.sure ? 2 : 3 })
      chart.move(marks)
      if (step && !isSteered) {
        const [xs, ys] = chart.view
        const next = [keeping(track.x[step.row], xs, axis.x_range), keeping(track.y[step.row], ys, axis.y_range, axis.log)]
        if (next[0] !== xs || next[1] !== ys) chart.lookAt(...next)
      }
      return step
    },
  }
}
