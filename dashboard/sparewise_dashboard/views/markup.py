"""Markup that changes without making Bokeh lay out the whole page again, as its own panes do at 20 ms each."""

import param
from panel.custom import JSComponent


class Markup(JSComponent):
    """The caller escapes whatever a user wrote."""

    object = param.String(default="")

    _esm = """
    export function render({model}) {
      const holder = document.createElement("div"), show = () => holder.innerHTML = model.object
      model.on("object", show)
      show()
      return holder
    }
    """
