import pandas as pd
import pytest

PAIR = pd.DataFrame({"stage": ["mains", "diesel", "bus"], "mtbf": 990, "mttr": 10, "cost": [50, 20, 5], "crews": 1})


def test_a_structure_gives_its_weak_places_and_its_downtime(run):
    line = "evaluate parts.csv --structure 'mains or diesel'"
    answer = run(f"{line} --json", PAIR).json
    assert answer["downtime_per_year"] == pytest.approx(8760 * (1 - 0.99 * 0.9999))
    assert answer["single_points"] == ["bus"]
    assert [(cut["stages"], cut["probability"]) for cut in answer["cut_sets"]] == [
        (["bus"], pytest.approx(0.01)),
        (["mains", "diesel"], pytest.approx(1e-4)),
    ]
    printed = run(line).out
    assert printed.count("own 88.5 hours a year") == 1 and "Single points of failure as built: bus" in printed


def test_a_branch_can_be_left_out(run):
    printed = run("solve parts.csv --structure 'mains or diesel' --target 0.98", PAIR.assign(min_units=0)).out
    assert (
        "left out" in next(line for line in printed.splitlines() if line.startswith("mains")) and "cost 25" in printed
    )


def test_the_least_total_cost(run):
    answer = run("solve parts.csv --downtime-cost 0.001 --mission-time '1 year' --json", PAIR).json
    assert answer["total_cost"] == pytest.approx(75 + 8.76 * (1 - 0.99**3)) and answer["warnings"] == []
    refused = run("solve parts.csv --failure-cost 9 --measure reliability --target 0.5 --mission-time 9")
    assert refused.code == 2 and "no target" in refused.err
