"""A fault tree on the Design tab, in scenarios and in reports."""

import html
import io
import math
import re

import openpyxl
import pytest

import sparewise as sw
from sparewise_dashboard import Dashboard
from sparewise_dashboard.report import written
from sparewise_dashboard.report.content import Report
from sparewise_dashboard.state.loading import Upload, read
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import restore, snapshot
from sparewise_dashboard.state.selection import Selection
from sparewise_dashboard.views.diagram import block_diagram, page_count, page_of
from sparewise_dashboard.widgets.uploads.choices import choices

TREE = """toplevel "Loss";
"Loss" or "Feeds" "Board";
"Feeds" and "Grid" "Diesel";
"Grid" prob=0.1; "Diesel" prob=0.2; "Board" prob=0.01;
"""
TOP = 1 - 0.98 * 0.99
TWO_TOPS = """<opsa-mef><define-fault-tree name="t">
<define-gate name="both"><and><basic-event name="a"/><basic-event name="b"/></and></define-gate>
<define-gate name="either"><or><basic-event name="a"/><basic-event name="b"/></or></define-gate>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b">{}</define-basic-event>
</define-fault-tree></opsa-mef>"""
TESTED = (
    '<periodic-test><float value="1e-4"/><float value="1000"/><float value="0"/><system-mission-time/></periodic-test>'
)


def reading_of(app, upload):
    reading = read(upload, app.state.parts.interpret, for_a_design=True)
    if reading.error is None:
        app.state.load(reading.value)
    return reading


@pytest.fixture
def app():
    app = Dashboard()
    assert reading_of(app, Upload("tree.dft", TREE.encode())).summary == "a fault tree of 2 gates and 3 events"
    return app


def said(app):
    return html.unescape(re.sub("<.*?>", "", app._tabs["design"]._summary.object))


def top_event(state):
    assert state.parts.error is None
    return sw.evaluate(state.parts.system).unreliability


def menu(reading, label):
    return next(each for each in choices(reading, ()) if each.label == label)


def test_the_events_fill_the_table_and_the_top_event_is_said(app):
    assert app.state.parts.stage_names() == ["Grid", "Diesel", "Board"]
    assert f"(top event {TOP:.4g})" in said(app)


def test_a_scenario_holds_the_tree(app):
    restore(state := State(), snapshot(app.state))
    assert top_event(state) == pytest.approx(TOP)
    assert [gate.name for gate in state.parts.system.structure.faults.gates] == ["Feeds", "Loss"]


def test_a_second_file_brings_the_costs(app):
    costs = Upload("costs.csv", b"event,cost\nBoard,3\nGrid,50\nDiesel,20\n")
    reading_of(app, Upload("tree.dft", TREE.encode(), parts=costs))
    assert sw.evaluate(app.state.parts.system).usage == {"cost": 73}
    assert top_event(app.state) == pytest.approx(TOP)


def test_a_menu_chooses_among_several_tops(app):
    refused = reading_of(app, Upload("two.xml", TWO_TOPS.format('<float value="0.2"/>').encode()))
    tops = menu(refused, "Top gate")
    assert refused.error and tops.at_fault and top_event(app.state) == pytest.approx(TOP)
    for top, chance in (("both", 0.02), ("either", 0.28)):
        reading_of(app, tops.choose(top))
        assert top_event(app.state) == pytest.approx(chance)


def test_a_law_that_needs_a_mission_time_says_which_it_got(app):
    reading = reading_of(app, Upload("two.xml", TWO_TOPS.format(TESTED).encode(), top="both"))
    assert reading.summary.endswith("for a mission of one year")
    assert top_event(app.state) == pytest.approx(-0.1 * math.expm1(-1e-4 * 760))
    reading_of(app, menu(reading, "Mission time").choose("1 week"))
    assert top_event(app.state) == pytest.approx(-0.1 * math.expm1(-1e-4 * 168))


def test_a_new_name_follows_into_the_gates(app):
    app.state.parts.set_cell(0, 0, 'Grid "A"')
    assert top_event(app.state) == pytest.approx(TOP)
    assert app.state.parts.system.stage_names[0] == 'Grid "A"'


def test_a_deleted_event_is_missed_by_name(app):
    app.state.parts.delete_row(0)
    assert "the fault tree still has it" in app.state.parts.notice
    assert "'Grid'" in str(app.state.parts.error)


@pytest.mark.parametrize("act", [lambda x: x.group(1), Selection.ungroup, Selection.assemble])
def test_the_tools_for_blocks_leave_a_tree_alone(app, act):
    before, selection = app.state.parts.structure, Selection(app.state)
    selection.stages = ["Grid", "Board"]
    act(selection)
    assert app.state.parts.structure == before and app.state.parts.notice.startswith("Nothing was changed")


def test_a_tree_with_a_negation_is_evaluated_and_not_optimised(app):
    app.state.parts.structure = 'toplevel "Loss"; "Loss" or "Feeds" "Board"; "Feeds" xor "Grid" "Diesel";'
    assert f"(top event {1 - 0.74 * 0.99:.4g})" in said(app)
    assert "Proven optimal" not in said(app) and "'Feeds'" in str(app._tabs["design"].results.error)
    assert not app._tabs["design"]._optimised.visible  # the staircase was another table's
    page = written(Report.as_built("Tree", app.state.parts.system), ".html").decode()
    assert "evaluated, but not optimised" in page and f"{1 - 0.74 * 0.99:.4g}" in page


def test_the_weak_events_are_marked_and_names_stay_text():
    text = TREE.replace("Feeds", "<b>Feeds").replace("Grid", "<i>Grid").replace("0.01", "0.0001")
    drawing = block_diagram(sw.evaluate(sw.read_system(io.StringIO(text))).design)
    assert re.findall(r'class="pressing" data-stage="(\d)"', drawing) == ["0", "1"]
    assert "<b>Feeds" not in drawing and "<i>Grid" not in drawing and "&lt;b&gt;Feeds" in drawing


def test_every_event_of_a_large_tree_is_on_the_page_that_is_named():
    gates = [
        f'"g{n}" {"and" if n % 2 else "or"} "g{n + 1}" ' + " ".join(f'"e{n}_{m}"' for m in range(15)) for n in range(40)
    ]
    events = [f'"e{n}_{m}" prob=0.01' for n in range(40) for m in range(15)]
    system = sw.read_system(io.StringIO(";\n".join(['toplevel "g0"', *gates, '"g40" prob=0.1', *events, ""])))
    design = sw.evaluate(system).design
    pages = [block_diagram(design, page) for page in range(page_count(system))]
    assert len(pages) > 1
    assert all(f'data-stage="{at}"' in pages[page_of(system, at)] for at in range(len(system.stages)))


def test_reports_hold_the_tree_and_its_importances(app):
    report = Report.as_built("Tree", app.state.parts.system)
    page = written(report, ".html").decode()
    assert "Fault tree, as built" in page and f"{1 - 0.01 / TOP:.1%}" in page
    book = written(report, ".xlsx")
    assert sw.evaluate(sw.read_system(io.BytesIO(book))).unreliability == pytest.approx(TOP)
    rows = [row for sheet in openpyxl.load_workbook(io.BytesIO(book)) for row in sheet.iter_rows(values_only=True)]
    header = next(row for row in rows if "risk achievement" in row)
    board = next(row for row in rows[rows.index(header) :] if row[0] == "Board")
    assert board[header.index("risk achievement")] == pytest.approx(1 / TOP)
