"""A report from Python, and from the dashboard's menu."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from openpyxl import load_workbook

import sparewise as sw
from sparewise_dashboard import Dashboard, write_report
from sparewise_dashboard.cli import main
from sparewise_dashboard.shell.report_button import ReportButton, ReportMenu

PARTS = "stage,reliability,cost,weight\npump,0.8,5,2\nvalve,0.9,2,3\n"
ITEMS = "item,mtbf,turnaround,cost,on hand\nseal,4000,720,40,1\npump,20000,1440,900,0\n"


@pytest.fixture(autouse=True)
def lists(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("parts.csv").write_text(PARTS)
    Path("items.csv").write_text(ITEMS)


def summary(result):
    write_report(result, "report.xlsx")
    return dict(load_workbook("report.xlsx")["Summary"].values)


def solved(**question):
    return sw.solve(sw.read_system("parts.csv"), **question)


@pytest.mark.parametrize(
    ("command", "result"),
    [
        ("report parts.csv --budget 20", lambda: solved(budget=20)),
        ("report parts.csv --target 99% --minimize weight", lambda: solved(target=0.99, minimize="weight")),
        ("report parts.csv --failure-cost 500", lambda: solved(failure_cost=500)),
        ("report parts.csv", lambda: sw.evaluate(sw.read_system("parts.csv"))),
        ("report parts.csv", lambda: sw.evaluate(sw.read_system("parts.csv")).design),
        ("spares items.csv --fleet 10 --budget 2000", lambda: sw.spares("items.csv", fleet=10, budget=2000)),
        ("spares items.csv --fleet 10", lambda: sw.spares("items.csv", fleet=10)),
    ],
)
def test_python_and_the_command_line_write_the_same_page(command, result):
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--output", "command.html"])
    write_report(result(), "python.html", title=command.split()[1])
    assert Path("python.html").read_bytes() == Path("command.html").read_bytes()


def test_a_result_is_reported_with_the_question_that_it_answers():
    assert summary(solved(budget=20))["Question"].endswith("highest reliability, within cost 20?")
    assert summary(solved(target=0.99, minimize="weight"))["Question"].endswith("0.99 for the least weight?")
    stock = sw.spares("items.csv", fleet=10, target=0.95, budget=(budget := {"cost": 5000}))
    budget["cost"] = 1
    assert summary(stock)["Question"].endswith("for the least cost, within cost 5,000?")
    assert "on its own, to 90%" in summary(stock.common_rule(0.9))["Not proven optimal"]


def test_a_step_of_a_frontier_has_its_own_use_as_its_budget():
    step = sw.frontier(sw.read_system("parts.csv"), min_reliability=0.98, max_reliability=0.999)[0]
    said = summary(step)
    assert (said["Budget for cost"], said["Budget for weight"]) == (19, 12)
    assert said["Reliability"] == pytest.approx((1 - 0.2**3) * (1 - 0.1**2))


def test_a_refusal_names_its_cause_and_leaves_the_old_file():
    Path("old.html").write_text("old")
    timeless = sw.evaluate(sw.read_system({"stage": ["fan"], "mtbf": [100]}))
    for result, path, why in [
        (solved(budget=20), "plan.pdf", "must end in .html or .xlsx"),
        (solved(budget=20), "nowhere/plan.html", "no folder nowhere"),
        (solved(budget=20), None, "path of a file"),
        (sw.read_system("parts.csv"), "old.html", "got System"),
        (timeless, "old.html", "mission time"),
    ]:
        with pytest.raises(sw.InputError, match=why):
            write_report(result, path)
    assert Path("old.html").read_text() == "old"


def test_the_menus_report_names_a_lock_and_takes_a_list_without_a_price(monkeypatch):
    files, app = [], Dashboard("parts.csv")
    monkeypatch.setattr(ReportMenu, "download", lambda _, file: files.append(file[1].decode()))
    button = ReportButton(app.state, lambda tab: app._tabs[tab].results)

    def press():
        with ThreadPoolExecutor(1) as plain:  # Playwright leaves a loop on this thread, which would defer the report
            plain.submit(button._press, "Web page (HTML)").result()

    press()
    app.state.whatif.locks = {"pump": 2}
    press()
    app.state.parts.set_cell(1, 2, "")
    press()
    app.state.parts.set_cell(1, 1, "high")
    press()
    assert ["The lock on pump is not in this report" in page for page in files] == [False, True, True]
    assert "As built, the system has reliability 0.720000, for weight 5." in files[2]


def test_a_report_states_the_question_as_it_was_asked():
    budget = {"cost": 20}
    design = solved(budget=budget)
    budget["cost"] = 40
    assert summary(design) == summary(solved(budget={"cost": 20}))
