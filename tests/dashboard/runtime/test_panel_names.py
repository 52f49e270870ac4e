"""Each private name of Panel's that the dashboard leans on. A release that drops one fails here, by name."""

import inspect
from pathlib import Path

import bokeh
import panel as pn
import pytest
from bokeh.document import Document
from bokeh.server.server import BaseServer
from panel.custom import JSComponent
from panel.io import document

from sparewise_dashboard.runtime import panel_fixes
from sparewise_dashboard.runtime.in_cell import InCell
from sparewise_dashboard.views.theme import html

BOKEH_JS = Path(bokeh.__file__).parent / "server" / "static" / "js"


@pytest.mark.parametrize("name", ["_esm", "_stylesheets", "_send_msg", "_handle_msg"])
def test_a_custom_component_has_its_hooks(name):
    assert hasattr(JSComponent, name)


def test_no_style_uses_a_colour_that_panel_sets_anew_on_every_component():
    """It would not follow the switch for the theme, as those that shell/frame.css sets do."""
    sources = [
        each for each in Path(panel_fixes.__file__).parents[1].rglob("*") if each.suffix in (".css", ".js", ".py")
    ]
    assert [each.name for each in sources if "var(--panel-" in each.read_text("utf-8")] == []


def test_new_text_brings_no_link_to_another_host():
    pane, drawing = html("old"), Document()
    drawing.add_root(InCell(pane).get_root(drawing))
    pane.object = "new"
    model = drawing.select_one({"name": "Markup"})
    assert model.data.object == "new"
    assert [sheet.url for sheet in model.stylesheets if getattr(sheet, "url", "").startswith("http")] == []


@pytest.mark.skipif(not hasattr(document, "_WRITE_MSGS"), reason="this Panel has another queue")
def test_the_queue_of_updates_is_the_one_that_was_repaired():
    assert document._dispatch_msgs.__module__ == panel_fixes.__name__
    source = inspect.getsource(document)
    assert "_WRITE_BLOCK" in source and "async def _dispatch_msgs(doc)" in source


def test_the_table_keeps_its_list_of_loaded_style_sheets():
    assert "_initialized_stylesheets" in (Path(pn.__file__).parent / "dist" / "panel.min.js").read_text("utf-8")


def test_the_browser_can_report_a_page_ready():
    """For shell/opening.html."""
    script = (BOKEH_JS / "bokeh.min.js").read_text("utf-8")
    for name in ("core/bokeh_events", "DocumentReady", "event_manager", "send_event", "is_idle"):
        assert name in script


def test_the_server_has_its_web_application():
    assert "self._tornado = " in inspect.getsource(BaseServer)
