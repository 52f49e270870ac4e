import pandas as pd
import pytest

from papers import BIEN, BRICKER, KETTELLE


def test_solve_prints_one_json_object_and_notes_apart(run):
    result = run("solve parts.csv --target 0.99 --json", KETTELLE.assign(supplier="Acme"))
    answer = result.json
    assert answer["units"] == {"1": 5, "2": 5, "3": 4, "4": 3}
    assert answer["parts"]["3"] == {"3": 4}
    assert (answer["usage"], answer["proven_optimal"], answer["method"]) == ({"cost": 44.6}, True, "auto")
    assert "supplier" in result.err


def test_solve_prints_names_as_they_are(run):
    table = BIEN.assign(stage=["[red]a", ":smile:", "007", "NA"])
    out = run("solve parts.csv --target 0.93 --minimize cost=1,weight=10", table).out
    assert [line.split()[:2] for line in out.splitlines()[2:6]] == [
        ["[red]a", "10"],
        [":smile:", "5"],
        ["007", "2"],
        ["NA", "15"],
    ]
    assert "Reliability 0.931072" in out


def test_frontier_as_json_and_as_a_table(run):
    designs = run("frontier parts.csv --budget weight=12 --json", BRICKER).json["designs"]
    assert [design["usage"]["weight"] for design in designs] == [7, 8, 9, 10, 11, 12]
    assert [design["on_hull"] for design in designs] == [True, True, True, False, True, True]
    assert "0.784664" in run("frontier parts.csv --budget weight=12").out


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("solve parts.csv --budget weight=6", 1, "least weight needed is 7"),
        ("frontier parts.csv --min-reliability 0.99", 1, "0.952915"),
        ("solve parts.csv --budget cost", 2, "cost=130"),
        ("solve parts.csv --target high", 2, "'high'"),
        ("solve absent.csv --target 0.9", 2, "Cannot read absent.csv"),
        ("frontier parts.csv --min-reliability 0.9 --max-reliability 0.8", 2, "above the maximum"),
    ],
)
def test_exit_codes(run, line, code, words):
    result = run(line + " --json", BRICKER)
    assert (result.code, result.out) == (code, "")
    assert words in result.err


def test_reading_options_reach_the_reader(run):
    table = pd.DataFrame({"stage": "pump", "part": ["a", "b"], "life": [900, 400], "cost": [3, 2]})
    assert run("solve parts.csv --budget cost=5 --column life=mtbf", table).code == 2
    out = run("solve parts.csv --budget cost=5 --column life=mtbf --mission-time 100 --mixing").out
    assert "1 × a + 1 × b" in out
    assert f"Mean life {900 + 400 - 1 / (1 / 900 + 1 / 400):,.6g} hours" in out


def test_the_answer_is_also_stated_as_changes_to_the_system_as_built(run):
    said = run("solve parts.csv --budget 7.5", pd.DataFrame({"stage": ["Fan"], "reliability": 0.5, "cost": 2.5})).out
    assert "From reliability 0.500000 as built, add 2 fans, for 5." in said


def test_a_frontier_gives_the_warnings_of_its_own_question(run):
    table = pd.DataFrame({"stage": ["a", "b"], "reliability": 0.9, "cost": [1, 2], "slots": [2, 1]})
    assert "'slots' was not read" in run("frontier parts.csv --budget 6", table).out
    assert "WARNING" not in run("frontier parts.csv --budget slots=6", table).out
