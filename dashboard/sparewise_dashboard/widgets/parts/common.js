const DOUBLE_CLICK = 500 // milliseconds

const isNear = (one, other) => Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY) < 8

// After a click that moves things, the second half of a double click would land on whatever has come under the pointer.
function ignoreSecondClick(first) {
  if (!first.detail) return // a key
  const listening = new AbortController()
  let second = false
  for (const kind of ["mousedown", "mouseup", "click", "dblclick"]) {
    window.addEventListener(kind, (event) => {
      if (kind === "mousedown") {
        second = isNear(event, first) && (event.timeStamp - first.timeStamp < DOUBLE_CLICK || event.detail === 2)
        if (!second) listening.abort()
      }
      if (!second || !event.detail) return
      event.preventDefault()
      event.stopPropagation()
    }, { capture: true, signal: listening.signal })
  }
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

// Gives the parent one child for each key, in order. A child that stays is not moved, so it keeps the focus.
function arrange(parent, keys, make) {
  const wanted = new Set(keys), kept = new Map()
  for (const child of [...parent.children]) wanted.has(child.key) ? kept.set(child.key, child) : child.remove()
  let next = parent.firstElementChild
  return keys.map((key) => {
    const child = kept.get(key) ?? Object.assign(make(key), { key })
    if (child === next) next = next.nextElementSibling
    else parent.insertBefore(child, next)
    return child
  })
}
