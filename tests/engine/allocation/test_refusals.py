import pickle
import subprocess
import sys

import pandas as pd
import pytest

import sparewise as sw
from papers import BIEN, BRICKER, KETTELLE
from systems import random_table


@pytest.mark.parametrize(
    ("table", "question", "words"),
    [
        (BRICKER, {"budget": {"weight": 6}}, "least weight needed is 7"),
        (BRICKER, {"target": 0.99}, r"highest reliability within reach is 0\.952915.*'1'"),
        (KETTELLE, {"target": 0.99, "budget": {"cost": 30}}, r"is 0\.928756\. A cost budget of 44\.6 would"),
        (BIEN, {"target": 0.95, "budget": {"cost": 100, "weight": 25}}, "cost 129, weight 33 would"),
        (KETTELLE, {"target": 1}, "Aim below 1"),
    ],
)
def test_an_impossible_question_says_what_would_help(table, question, words):
    with pytest.raises(sw.InfeasibleError, match=words):
        sw.solve(sw.read_system(table), **question)


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ({}, "budget, a target"),
        ({"budget": {"area": 3}}, "no resource 'area'.*cost"),
        ({"budget": [30]}, "names its resources"),
        ({"budget": {"cost": float("nan")}}, "finite number"),
        ({"budget": {"cost": -1}}, "zero or more"),
        ({"budget": {"cost": 30, "Cost": 40}}, "twice"),
        ({"target": 99.9}, r"write 0\.999"),
        ({"target": 0.9, "minimize": {"cost": 0}}, "at least one positive"),
        ({"target": 0.9, "time_limit": 0}, "time limit"),
    ],
)
def test_a_bad_question_names_its_cause(question, words):
    with pytest.raises(sw.InputError, match=words):
        sw.solve(sw.read_system(KETTELLE), **question)


def test_every_bad_cell_is_reported_at_once():
    table = KETTELLE.assign(reliability=[0.8, -0.7, "x", 0.9], cost=[1, 2, 3, None], k=[1.5, 1, 1, 1])
    with pytest.raises(sw.InputError, match=r"Row 2, stage '2', column 'reliability': '-0\.7'") as caught:
        sw.read_system(table)
    problems = pickle.loads(pickle.dumps(caught.value)).problems
    assert [(problem.row, problem.column) for problem in problems] == [
        (0, "k"),
        (1, "reliability"),
        (2, "reliability"),
        (3, "cost"),
    ]


def test_another_numeric_column_is_a_resource_once_named():
    system = sw.read_system(KETTELLE.assign(area=[1, 1, 1, 1], rack=[1, 2, "n/a", 4]))
    assert system.resources == ("cost",)
    best = sw.solve(system, budget={"Area": 5})
    assert best.usage == {"cost": 13.7, "area": 5}
    assert not any("area" in note for note in best.system.notes)
    with pytest.raises(sw.InputError, match="'n/a' is not a number"):
        sw.solve(system, budget={"rack": 50})


def test_limits_are_named(tmp_path):
    (tmp_path / "big.csv").write_bytes(b"x" * 10_000_001)
    wide = KETTELLE.assign(**{f"r{number}": 1 for number in range(32)})
    weak = pd.DataFrame({"reliability": [1e-6], "cost": [1]})
    for words, attempt in {
        "10 MB": lambda: sw.read_system(tmp_path / "big.csv"),
        "10,000": lambda: sw.read_system(random_table(10_001)),
        "32 resources": lambda: sw.solve(sw.read_system(wide), budget=dict.fromkeys(wide.columns[2:], 99)),
        "100,000 in a stage": lambda: sw.read_system(KETTELLE.assign(k=100_001)),
        "100,000 units. Give": lambda: sw.solve(sw.read_system(weak), target=0.9),
        "limit of 100,000": lambda: sw.solve(sw.read_system(weak), budget={"cost": 1e6}),
        "5,000,000 designs.*Narrow": lambda: sw.frontier(sw.read_system(random_table(2000, dearest=9999))),
    }.items():
        with pytest.raises(sw.LimitError, match=words):
            attempt()


def test_the_engine_and_the_command_line_do_not_import_the_panel_stack():
    code = "import sys, sparewise_dashboard.cli; print(*{'param', 'panel', 'holoviews', 'bokeh'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"
