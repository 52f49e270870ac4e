"""The dashboard and a plot in a real JupyterLab, which has a home of its own in a temporary folder."""

import json
import os
import re
import secrets
import subprocess
import sys
import time

import nbformat
import panel as pn
import pytest

from acting import cell, edit, expect, expect_answer, grab
from hurrying import HEADERS, ROWS, click_twice, expect_rows, expect_solved, hurry, row_named

OTHER_APP = """
import io, re, holoviews as hv, panel as pn, panel_material_ui as pmui
saved, drawn = io.StringIO(), io.StringIO()
pn.Column(pn.widgets.Button(), pmui.Button()).save(saved)
hv.save(plot.stages(app.design), drawn, fmt="html", resources="inline")
links = len(re.findall("/class/panel-preview", saved.getvalue() + drawn.getvalue()))
print(f"inline: {pn.config.inline}, links to this server: {links}, small: {len(saved.getvalue()) < 500_000}")
"""
LOOP = """
import time
changes, design = [], app.state.design
for inputs in app.state, design, app.state.standby:
    names = [name for name in inputs.declared() if name != "example"]
    inputs.param.watch(lambda *events: changes.extend((each.name, each.new) for each in events), names)
for budget in range(31, 41):
    design.param.update(goal="target", scale="reliability")
    design.param.update(goal="budget", scale="nines", budget={"Cost": budget})
    time.sleep(0.1)
changes.clear()
"""
CELLS = [
    "import sparewise as sw\nfrom sparewise_dashboard import Dashboard\napp = Dashboard()\napp",
    "app.state.design.budget = {'cost': 30}",
    "from sparewise_dashboard import plot\nplot.stages(app.design)",
    OTHER_APP,
    LOOP,
    "print('changes:', changes, design.budget)",
]
SETTINGS = {
    "ServerApp": {"ip": "127.0.0.1", "port": 0, "base_url": "/class/", "allow_root": True, "open_browser": False},
    "LabApp": {
        "expose_app_in_browser": True,
        "news_url": None,
        "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "extension_manager": "readonly",
    },
}


@pytest.fixture
def lab(tmp_path):
    """The address of a notebook of `CELLS`."""
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, CELLS)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "tour.ipynb")
    token, log = secrets.token_hex(), tmp_path / "log"
    off = {"jpserver_extensions": {"jupyter_lsp": False}}
    (tmp_path / "settings.json").write_text(json.dumps(SETTINGS | {"ServerApp": SETTINGS["ServerApp"] | off}))
    homes = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    environment = os.environ | {name: str(tmp_path / name) for name in homes} | {"JUPYTER_TOKEN": token}
    command = [sys.executable, "-m", "jupyterlab", f"--config={tmp_path / 'settings.json'}"]
    with log.open("w") as errors, subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=errors) as server:
        try:
            while not (found := re.search(r"http://127\.0\.0\.1:[1-9]\d*/class/lab", log.read_text())):
                assert server.poll() is None, log.read_text()
                time.sleep(0.1)
            yield f"{found.group()}/tree/tour.ipynb?token={token}"
        finally:
            server.terminate()


def run_cell(page, number):
    page.evaluate(
        """number => {
            jupyterapp.shell.currentWidget.content.activeCellIndex = number
            return jupyterapp.commands.execute('notebook:run-cell')
        }""",
        number,
    )


def test_the_dashboard_follows_its_slider_and_its_state(lab, visit):
    page = visit(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'", timeout=90_000
    )
    run_cell(page, 0)
    cells = page.locator(".jp-Cell-outputArea")
    slider, answer = cells.get_by_role("slider").first, cells.locator(".answer").first
    expect(cells.locator(".plot .grid").first).to_be_attached()
    expect(cells.get_by_role("gridcell").first).to_be_visible()
    cells.first.evaluate("output => output.scrollIntoView()")
    for part in slider, answer, cells.locator(".plot").first:
        expect(part).to_be_in_viewport(ratio=0.9)
    before = answer.inner_text()
    x, y = grab(page, slider)
    page.mouse.move(x + 60, y, steps=3)
    page.mouse.up()
    expect(answer).not_to_have_text(before, use_inner_text=True)
    expect(cells.locator(".ahead")).to_have_count(0)  # or the kernel could take the next cell before the last move

    run_cell(page, 1)
    expect(slider).to_have_value("30")
    expect(answer).to_contain_text("0.928756")  # (1 − 0.2³)(1 − 0.3³)(1 − 0.25³)(1 − 0.15²)

    run_cell(page, 4)
    cells.first.evaluate("output => output.scrollIntoView()")
    expect(slider).to_have_value("40")
    cells.get_by_role("button", name="Standby").click()
    expect(cells.get_by_text("expected cost").first).to_be_visible()
    cells.get_by_role("textbox", name="Horizon T, years", exact=True).first.fill("2")
    with page.expect_download() as download:
        cells.get_by_role("button", name="Download").filter(visible=True).click()
    assert "The optimal policy over 2 years" in download.value.path().read_text("utf-8")
    cells.get_by_role("button", name="Play").click()
    expect(cells.get_by_text("Approximation 3", exact=True)).to_be_visible()
    expect(cells.get_by_role("button", name="Play")).to_be_visible()
    run_cell(page, 5)
    printed = page.evaluate("jupyterapp.shell.currentWidget.model.toJSON().cells[5].outputs[0].text")
    played = r"(\('iteration', \d+\), ){3,}\('iteration', None\)"
    asked = rf"changes: \[\('tab', 'standby'\), \('horizon', 2.0\), {played}\] {{'cost': 40}}"
    assert re.fullmatch(asked, printed.strip()), printed

    cells.first.evaluate("output => output.scrollIntoView()")
    cells.get_by_role("button", name="Methods").click()
    cells.get_by_role("button", name="Lagrange").click()
    cells.get_by_role("button", name="Play").filter(visible=True).click()
    expect(cells.get_by_role("textbox", name="Step", exact=True).first).to_have_value(re.compile("^[3-9] of"))
    cells.get_by_role("button", name="Pause").click()

    cells.get_by_role("button", name="Invest", exact=True).click()
    expect(cells.get_by_role("gridcell", name="6310")).to_be_visible()
    texts = cells.get_by_role("gridcell").filter(visible=True).locator(".text span")
    assert texts.count() and texts.evaluate_all("all => all.every(text => text.scrollWidth <= text.clientWidth)")
    page.wait_for_function(  # room for the labels of both plots' axes
        """[...Bokeh.index.all_views()]
            .filter(view => view.model.type == "Figure" && view.el.offsetWidth)
            .filter(view => view.frame.bbox.width > 250).length == 2"""
    )

    run_cell(page, 2)
    page.evaluate("jupyterapp.shell.currentWidget.content.scrollToItem(2)")
    expect(page.locator(".jp-Cell").filter(has_text="import plot").locator(".bk-Figure")).to_be_visible()
    sizes = page.evaluate(
        "jupyterapp.shell.currentWidget.model.toJSON().cells.map(cell => JSON.stringify(cell.outputs).length)"
    )
    assert max(sizes) < 3e6

    run_cell(page, 3)
    page.evaluate("jupyterapp.shell.currentWidget.content.scrollToItem(3)")
    output = page.locator(".jp-Cell").filter(has_text="import io").locator(".jp-Cell-outputArea")
    expect(output).to_contain_text("inline:")
    links = r"\d+" if hasattr(pn.config, "notebook_resources") else "0"  # Panel 1.11 writes such links with no help
    assert re.fullmatch(f"inline: False, links to this server: {links}, small: True", output.inner_text().strip())


def test_the_grid_the_state_and_the_answer_agree_after_a_hurried_run(lab, visit):
    page = visit(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'", timeout=90_000
    )

    def run(code):
        """In the kernel, without moving the notebook."""
        return page.evaluate(
            """async code => {
                const future = jupyterapp.shell.currentWidget.sessionContext.session.kernel.requestExecute({code})
                let printed = ""
                future.onIOPub = ({content}) => void (printed += content.text ?? content.evalue ?? "")
                await future.done
                return printed
            }""",
            code,
        )

    run_cell(page, 0)
    expect_answer(page, "0.990003")
    run(f"import pandas as pd; app.state.parts.load(pd.DataFrame({ROWS}, columns={HEADERS}))")
    run("app.state.design.budget = {'cost': 60}")
    expect_rows(page, ROWS)
    expect_solved(page, ROWS, 60)
    click_twice(page, row_named(page, "s1").get_by_role("button"))
    expect_rows(page, [ROWS[0], *ROWS[2:]])
    rows = hurry(page, [ROWS[0], *ROWS[2:]], seed=7, steps=18)
    expect_rows(page, rows)
    expect_solved(page, rows, 60)

    # A program deletes a row above an open cell, and then the row of one.
    cell(page, 2, "c2").click()
    page.keyboard.type("1.")
    run("app.state.parts.delete_row(0)")
    expect(row_named(page, rows[0][0])).to_have_count(0)
    page.keyboard.type("25")
    page.keyboard.press("Tab")
    page.keyboard.type("pump")
    run("app.state.parts.delete_row(2)")
    expect(page.locator(".refusal")).to_have_text("'pump' was not entered in stage: its row has left the table.")
    edit(page, 0, "c1", "0.5")
    expect_rows(page, rows := [[rows[1][0], "0.5", rows[1][2]], [*rows[2][:2], "1.25"], *rows[4:]])
    assert run("print(app.state.parts.table.to_numpy().tolist())").strip() == str(rows)
    expect_solved(page, rows, 60)
