// The browser's half of frame.py.

const SUN = '<circle cx="12" cy="12" r="4.5" fill="currentColor"/><path d="M12 2v2.5M12 19.5V22M2 12h2.5M19.5 12H22M5 5l1.7 1.7M17.3 17.3L19 19M5 19l1.7-1.7M17.3 6.7L19 5"/>'
const MOON = '<path d="M19.5 14.5A8 8 0 0 1 9.5 4.5a8 8 0 1 0 10 10z" fill="currentColor"/>'

function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

export function render({model}) {
  const [tabs, ...buttons] = model.get_child("header"), isPage = model.is_page
  const header = make(isPage ? "header" : "div", {className: "header"}, make("nav", {ariaLabel: "Tabs"}, tabs), ...buttons)
  const main = make(isPage ? "main" : "div", {className: "main"}, model.get_child("main"))
  const frame = make("div", {className: isPage ? "whole page" : "whole"}, header, main)
  frame.classList.toggle("dark", model.dark)
  if (!isPage) return frame

  const button = make("button", {type: "button", ariaLabel: "Toggle theme"})
  function show(dark) {
    frame.classList.toggle("dark", dark)
    button.title = `Switch to the ${dark ? "light" : "dark"} theme`
    button.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true">${dark ? MOON : SUN}</svg>`
  }
  button.onclick = () => {
    const dark = !frame.matches(".dark"), address = new URL(location)
    show(dark)
    dark ? address.searchParams.set("theme", "dark") : address.searchParams.delete("theme")
    history.replaceState(history.state, "", address) // so that a reload keeps it
    for (const view of Bokeh.index.all_views()) view.request_repaint?.() // a plot reads its colours as it paints
  }
  show(model.dark)
  header.prepend(make("h1", {}, "Sparewise"))
  header.append(button)
  return frame
}
