"""`sparewise handout` and `write_handout`, read from the data in the file."""

import json
import re
from bisect import bisect_right
from html import unescape
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sparewise as sw
from sparewise.files.scenarios.files import write_scenario
from sparewise_dashboard import write_handout
from sparewise_dashboard.report.handout import page
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import schema_of, snapshot
from sparewise_dashboard.state.spares.examples import OFFERED

KETTELLE = EXAMPLES["kettelle"].table()


def opened(path="handout.html"):
    text = Path(path).read_text("utf-8")
    parts = [json.loads(data) for data in re.findall('<script type="application/json">(.*?)</script>', text)]
    return unescape(text), parts


def prices(data):
    return next(mark["x"] for mark in data["still"]["marks"] if mark["name"] == "steps")


def units_at(data, budget):
    rows = {}
    for changes in data["changes"][: bisect_right(prices(data), budget)]:
        rows |= dict(zip(changes[::2], changes[1::2], strict=True))
    return [data["rows"][rows[stage]][0] for stage in range(len(rows))]


@pytest.mark.parametrize(
    ("options", "question"),
    [
        ("--budget 30", {"budget": 30}),
        ("--budget 200", {"budget": 200}),  # far beyond the usual range
        ("--target 99.9%", {"target": 0.999}),
        ("--failure-cost 5000", {"failure_cost": 5000}),
        ("", {"target": 0.99}),
    ],
)
def test_it_opens_on_the_answer_of_solve(run, options, question):
    assert run(f"handout parts.csv {options} --no-standby --json", KETTELLE).json["output"] == "handout.html"
    _, (data,) = opened()
    assert units_at(data, data["opening"]) == [*sw.solve(sw.read_system(KETTELLE), **question).units.values()]
    assert data["whole"] == data["span"] and data["span"][0] <= data["opening"] <= data["span"][1]


def test_a_method_that_misses_is_set_beside_the_staircase(run):
    run("handout parts.csv --budget 30 --method lagrange --no-standby", KETTELLE)
    text, (data,) = opened()
    system = sw.read_system(KETTELLE)
    assert f"{sw.solve(system, budget=30, method='lagrange').reliability:.6f}" in text and "not proven" in text
    assert units_at(data, 30) == [*sw.solve(system, budget=30).units.values()]


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name not in ("kettelle", "bricker", "bien")])
def test_what_it_calls_proven_is_the_optimum(tmp_path, name):
    example = EXAMPLES[name]
    system = sw.read_system(
        example.table(), mission_time=example.mission_time, structure=example.structure or None, shelf=example.shelf
    )
    write_handout(system, tmp_path / "h.html", budget=example.budget, standby=False)
    _, (data,) = opened(tmp_path / "h.html")
    (along, *_), (low, high) = example.budget, data["whole"]
    for budget in np.linspace(low, high, 6).tolist():
        best = sw.solve(system, budget={**example.budget, along: budget})
        assert float(data["figures"][bisect_right(prices(data), budget) - 1]) == pytest.approx(
            best.pfd or best.reliability, abs=6e-7, rel=5e-3 if best.pfd else 0
        )


def test_every_step_keeps_to_the_other_budgets_where_they_are_too_many_to_list(tmp_path):
    random = np.random.default_rng(0)
    amounts = {name: random.integers(100, 9999, 24) / 100 for name in ("cost", "weight")}
    table = pd.DataFrame({"reliability": random.uniform(0.6, 0.95, 24).round(3), **amounts})
    write_handout(table, tmp_path / "h.html", budget={"cost": 5000, "weight": 5500}, standby=False)
    text, (data,) = opened(tmp_path / "h.html")
    assert data["whole"] is None and "thinned" in text and len(prices(data)) > 10
    assert all(amounts["weight"] @ units_at(data, price) <= 5500 + 1e-9 for price in prices(data))


def test_a_file_that_would_be_too_large_is_thinned_until_it_fits(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "MOST_BYTES", 120_000)
    write_handout(EXAMPLES["ground_station"].table(), path := tmp_path / "h.html", budget=1700, standby=False)
    assert path.stat().st_size <= 120_000 and "The staircase is thinned" in opened(path)[0]


def test_a_scenario_gives_its_own_question_and_policy_or_its_stock(run):
    state = State(example="bien")
    state.standby.param.update(horizon=3, iteration=2, remaining=1.5)
    write_scenario("saved.json", snapshot(state), schema_of())
    assert run("handout saved.json").code == 0
    _, (design, policy) = opened()
    assert units_at(design, 130) == [*sw.solve(state.parts.system, budget=state.design.budget).units.values()]
    assert (policy["series"]["limit"]["horizon"], policy["n"], policy["left"]) == (3, 2, 1.5)

    state.tab, state.spares.example = "spares", "voyage"
    write_scenario("saved.json", snapshot(state), schema_of())
    assert run("handout saved.json").code == 0
    _, (stock,) = opened()
    given = dict(OFFERED["voyage"].inputs)
    assert units_at(stock, 280) == [*sw.spares(given.pop("table"), **given).stock.values()]


def test_a_list_of_spares_takes_the_options_of_its_fleet(run):
    items = OFFERED["aircraft"].inputs["table"]
    assert run("handout parts.csv --fleet 24 --bases 3 --target 90%", items).code == 0
    _, (data,) = opened()
    assert units_at(data, data["opening"]) == [*sw.spares(items, fleet=24, bases=3, target=0.9).stock.values()]


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("parts.csv --output h.xlsx", 2, "must end in .html"),
        ("parts.csv --budget 1", 1, "No design fits"),
        ("parts.csv --method kettelle", 2, "needs a budget"),
        ("--budget 30", 2, "Leave out budget"),
        ("--mission-time 5", 2, "Leave out mission_time"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(run, line, code, words):
    done = run(f"handout {line}", KETTELLE)
    assert (done.code, words in done.err, list(Path().glob("h*"))) == (code, True, [])


def test_python_takes_a_policy_of_ones_own_and_no_unknown_option(tmp_path):
    problem = {"rate": 2, "unit_cost": 1, "replacement_cost": 5, "horizon": 4}
    write_handout(KETTELLE, path := tmp_path / "h.html", standby=problem)
    assert opened(path)[1][1]["exact"]["cost"] == sw.standby_policy(**problem).expected_cost
    with pytest.raises(sw.InputError, match="no option buget"):
        write_handout(KETTELLE, path, buget=3)
