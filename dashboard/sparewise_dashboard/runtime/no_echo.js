// The browser's half of NoEcho, in in_cell.py.

export function render({view}) {
  const {document} = view.model

  // Bokeh marks Python's changes as not to be synced. Its server's client leaves them out; Panel's notebook client does not.
  const create = Object.getPrototypeOf(document).create_json_patch
  document.create_json_patch = (events) => create.call(document, events.filter((event) => event.sync !== false))
}
