"""Assemblies, the shelf and a redesign on the Design tab."""

import html
import json
import re
from pathlib import Path

import pandas as pd
import pytest

import sparewise as sw
from sparewise_dashboard import Dashboard
from sparewise_dashboard.views.diagram import block_diagram

LINE = {"stage": ["pump", "cooler", "motor"], "reliability": [0.9, 0.95, 0.8], "cost": [4, 7, 3]}
RACK = {"Item": ["Rectifier", "Fan"], "Redundancy": ["2oo4", "6oo8"], "MTBF": [9e4, 4e4], "MTTR": 5, "Cost": [140, 12]}


def said(app):
    return html.unescape(re.sub("<.*?>", "", app._tabs["design"]._summary.object))


def opened(table, **options):
    app = Dashboard(sw.read_system(pd.DataFrame(table), **options))
    return app, app._tabs["design"]._editor


def rows(app):
    return app.state.parts.table[["stage", "parent"]].to_numpy().tolist()


def test_ticked_rows_become_an_assembly_that_can_be_renamed_nested_and_taken_apart():
    app, editor = opened(LINE)
    parts, selection = app.state.parts, editor.selection
    selection.stages = ["motor", "pump"]
    selection.assemble()
    assert rows(app) == [["Assembly 1", ""], ["pump", "Assembly 1"], ["motor", "Assembly 1"], ["cooler", ""]]
    assert list(json.loads(editor.grid.latest)["depths"].values()) == [1, 1]
    parts.set_cell(0, 0, "train")
    parts.add_column("max_units")
    for row in 1, 2:
        parts.set_cell(row, parts.table.shape[1] - 1, "1")
    app.state.design.param.update(goal="budget", budget={"cost": 21})
    assert app.design.units == {"train": 2, "pump": 1, "motor": 1, "cooler": 1}
    assert app.design.reliability == pytest.approx((1 - 0.28**2) * 0.95)

    selection.stages = ["pump", "cooler"]
    selection.assemble()
    assert "not all in the same assembly" in parts.notice
    selection.stages = ["train", "cooler", "pump"]
    selection.assemble()
    assert parts.system.parents == {"train": "Assembly 1", "cooler": "Assembly 1", "pump": "train", "motor": "train"}
    selection.stages = ["motor"]
    selection.take_out()
    parts.delete_row(0)
    assert rows(app) == [["train", ""], ["pump", "train"], ["motor", ""], ["cooler", ""]] and not parts.error


def test_a_stage_of_the_structure_is_not_put_into_an_assembly():
    app, editor = opened(LINE, structure="pump or cooler")
    editor.selection.stages = ["pump", "motor"]
    editor.selection.assemble()
    assert "the structure names" in app.state.parts.notice and "parent" not in app.state.parts.table


def test_the_plant_shows_its_trains_its_shelf_and_what_that_saves(tmp_path):
    app = Dashboard()
    app.state.example = "gas_plant"
    design, tab = app.design, app._tabs["design"]
    assert design.proven_optimal and design.shelf["Compressor"] and not design.warnings
    assert "outage" in said(app) and all(remark in said(app) for remark in design.remarks) and len(design.remarks) == 2
    assert f"{design.units['Compressor']} + {design.shelf['Compressor']}" in json.loads(tab._editor.grid.units).values()
    spares_alone = design.to_dict()["compared_with"]["spares alone"]
    assert spares_alone["units"] == sw.evaluate(design.system).units
    drawing = block_diagram(design)
    assert (
        drawing.count(">Motor") == design.units["Feed train"]
        and f"{design.shelf['Compressor']} on the shelf" in drawing
    )
    assert all(name in tab._staircase.header for name in ("redundancy alone", "spares alone"))

    app.save(tmp_path / "plant.json")
    assert json.loads((tmp_path / "plant.json").read_text())["version"] == 4
    assert Dashboard(tmp_path / "plant.json").design.to_dict() == design.to_dict()
    app.state.parts.shelf = False
    assert app.design.shelf is None and "turn on “Keep spares on the shelf”" in said(app)
    assert "spares alone" not in tab._staircase.header + said(app).casefold()


def test_a_redesign_is_offered_with_what_it_saves():
    app, _ = opened(RACK)
    app.state.design.param.update(goal="target", target=0.9999)
    kept = app.design.usage["cost"]
    remark = said(app)
    app.state.parts.redesign = True
    assert f"which saves {kept - app.design.usage['cost']:g}" in remark and app.design.units["Rectifier"] < 4
    assert "remove" in said(app) and "No installed unit is removed" not in said(app)


def test_a_scenario_of_version_3_opens_with_neither_setting():
    app = Dashboard(Path(__file__).parents[2] / "fixtures" / "scenario-v3.json")
    assert (app.state.parts.shelf, app.state.parts.redesign, app.design.usage) == (False, False, {"cost": 44.6})


def test_names_in_a_train_stay_text():
    table = {"stage": ["<b>", "<i>x", "y"], "parent": ["", "<b>", "<b>"], "k": [1, None, None], "cost": 1}
    drawing = block_diagram(sw.evaluate(sw.read_system(pd.DataFrame(table | {"reliability": [None, 0.9, 0.8]}))).design)
    assert "&lt;i&gt;x" in drawing and "<i>x" not in drawing
