// The browser's half of answer_download.py.

const ICON = '<svg viewBox="0 0 24 24" aria-hidden="true"><path d="M5 20h14v-2H5zM19 9h-4V3H9v6H5l7 7z"/></svg>'

export function render({model}) {
  const row = document.createElement("div")
  row.innerHTML = `<span role="status"></span><button>${ICON}Download</button>`
  const [remark, button] = row.children
  button.onclick = (click) => click.detail > 1 || model.send_msg("download")

  function show() {
    remark.textContent = model.remark
    button.setAttribute("aria-disabled", !model.usable)
  }

  model.on("msg:custom", ({name, text}) => {
    const href = URL.createObjectURL(new Blob([text], {type: "text/csv"}))
    Object.assign(document.createElement("a"), {href, download: name}).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  })
  model.on(["usable", "remark"], show)
  show()
  return row
}
