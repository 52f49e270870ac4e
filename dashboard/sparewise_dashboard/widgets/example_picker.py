"""The menu of a tab's examples, which also leads back to the user's own work."""

from typing import Any

import panel_material_ui as pmui

from sparewise_dashboard.state.aside import ExampleMenu


def example_picker(menu: ExampleMenu, **style: Any) -> pmui.Select:
    look = {"label": "Example", "size": "small", "sizing_mode": "stretch_width", "margin": (4, 0, 0, 0)} | style
    picker = pmui.Select(options=menu.options, value=menu.value, **look)
    menu.param.watch(lambda *_: picker.param.update(options=menu.options, value=menu.value), ["options", "value"])
    picker.param.watch(lambda chosen: menu.choose(chosen.new), "value")
    return picker
