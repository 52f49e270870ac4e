"""The dashboard driven through its state, as from a notebook."""

import socket
import subprocess
import sys

import pandas as pd
import panel as pn
import pytest

import sparewise as sw
from sparewise_dashboard import Dashboard
from sparewise_dashboard.answers import design as questions
from sparewise_dashboard.serving.server import _origin, serve
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.views.design.summary import summary


def units(app):
    return tuple(app.design.units.values())


@pytest.mark.parametrize("goal", ["budget", "target"])
@pytest.mark.parametrize("example", EXAMPLES)
def test_every_example_opens_solved_and_renders(example, goal):
    app = Dashboard()
    app.state.example = example
    app.state.design.param.update(goal=goal, scale="unreliability")
    assert app.design.proven_optimal
    assert app.__panel__().get_root().references()


def test_budgets_give_brickers_reliabilities_from_one_staircase(monkeypatch):
    app = Dashboard()
    app.state.example = "bricker"
    monkeypatch.delattr(questions, "LiveStaircase")
    for weight, percent in zip(range(7, 13), (39.27, 51.051, 63.8137, 68.2316, 73.3858, 78.4664), strict=True):
        app.state.design.budget = {"weight": weight}
        assert 100 * app.design.reliability == pytest.approx(percent, abs=1e-4)


def test_visitors_share_nothing():
    first, second = Dashboard(), Dashboard()
    first.state.design.budget = {"cost": 11.4}
    first.state.parts.set_cell(0, 1, "0.5")
    assert (units(first), units(second)) == ((1, 1, 1, 1), (5, 5, 4, 3))


def test_a_bad_cell_is_kept_until_it_is_mended():
    app = Dashboard()
    app.state.parts.set_cell(2, 2, "dear")
    app.state.design.budget = {"cost": 11.4}
    assert app.design is None
    assert app.state.parts.table.iat[2, 2] == "dear"
    app.state.parts.set_cell(2, 2, "3.4")
    assert units(app) == (1, 1, 1, 1)


def test_a_table_can_be_emptied_and_refilled():
    app = Dashboard()
    for _ in range(4):
        app.state.parts.delete_row(0)
    assert app.design is None
    app.state.parts.add_row()
    app.state.parts.set_cell(0, 1, "0.5")
    app.state.parts.set_cell(0, 2, "10")
    assert app.design.reliability == pytest.approx(1 - 0.5**4)


@pytest.mark.parametrize("target", ["", "high", "1.5", 1, "nan"])
def test_an_unusable_target_has_no_answer_and_no_exception(target):
    app = Dashboard()
    app.state.design.param.update(goal="target", target=target)
    assert app.design is None


@pytest.mark.parametrize(("reliability", "most"), [(1, ""), (0.5, 1), (0.5, 3), (0.9999999, "")])
def test_tables_with_few_steps_open_solved(reliability, most):
    table = pd.DataFrame({"stage": ["a"], "reliability": [reliability], "cost": [2], "max_units": [most]})
    app = Dashboard(sw.read_system(table))
    app.state.design.scale = "unreliability"
    assert app.design.reliability == pytest.approx(1 - (1 - reliability) ** units(app)[0])
    assert app.__panel__().get_root().references()


def test_a_busy_port_is_an_input_error():
    with socket.create_server(("127.0.0.1", 0)) as busy, pytest.raises(sw.InputError, match="--port"):
        serve(None, port=busy.getsockname()[1], address="127.0.0.1", open_browser=False)


def test_importing_the_package_does_not_import_panel():
    code = "import sys, sparewise_dashboard; sys.exit('panel' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_price_of_the_next_step_has_no_binary_noise():
    table = pd.DataFrame({"stage": ["a", "b"], "reliability": [0.5, 1], "cost": [0.15, 86135.34]})
    results = DesignResults((state := State(sw.read_system(table))).parts, state.design)
    assert "<b>0.15</b> more cost" in summary(results.answer, stale=False)


def test_a_notebook_is_sent_the_material_script_once():
    app = Dashboard()
    root = pn.Row(app).get_root()
    app.state.tab = "standby"
    assert sum(len(str(getattr(model, "esm", ""))) > 100_000 for model in root.references()) <= 1


def test_a_path_to_a_parts_table_opens_it(tmp_path):
    (tmp_path / "parts.csv").write_text("stage,reliability,cost\nfan,0.8,2\n")
    assert Dashboard(tmp_path / "parts.csv").design.units == {"fan": 3}


def test_further_origins_are_read_as_people_write_them():
    assert [_origin(text) for text in ("Lab.example.edu", "https://lab:8080/app")] == ["lab.example.edu", "lab:8080"]
    with pytest.raises(sw.InputError, match="--allow-origin"):
        _origin("*")
