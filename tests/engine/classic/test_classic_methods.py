import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sparewise as sw
from brute import decimal_text, draw_budget, every_design, resources_of, seeded, tables, within
from papers import BIEN, BRICKER, KETTELLE, counts
from sparewise import classic
from systems import random_table

EXACT = ["kettelle", classic.Kettelle("chain"), "table", "branch-and-bound", "concave"]
fewer = settings(seeded, max_examples=50)


def draw_question(table, data):
    """A question, the designs that it allows, and the rank that the best of them has."""
    designs, names = every_design(table), resources_of(table)
    if data.draw(st.booleans()):
        budget = draw_budget(data, designs, names)
        return {"budget": budget}, within(designs, names, budget), lambda each: -each.reliability
    budget, target = draw_budget(data, designs, names, least=0), data.draw(st.sampled_from(designs)).reliability
    allowed = [each for each in within(designs, names, budget) if each.reliability >= target]
    return {"budget": budget, "target": decimal_text(target)}, allowed, lambda each: (each.use[0], -each.reliability)


@pytest.mark.parametrize("method", EXACT, ids=str)
@fewer
@given(tables(amounts=("0", "0.5", "1", "1.5", "3")), st.data())
def test_exact_methods_agree_with_brute_force(method, table, data):
    question, allowed, rank = draw_question(table, data)
    steps = data.draw(st.booleans())
    if not allowed:
        with pytest.raises(sw.InfeasibleError):
            sw.solve(sw.read_system(table), method=method, steps=steps, **question)
        return
    best = sw.solve(sw.read_system(table), method=method, steps=steps, **question)
    assert rank(next(each for each in allowed if each.units == counts(best))) == min(map(rank, allowed))
    assert best.proven_optimal and bool(best.steps) == steps


@pytest.mark.parametrize("method", ["lagrange", "sensitivity"])
@fewer
@given(tables(), st.data())
def test_hull_methods_return_hull_points_and_claim_no_more_than_they_know(method, table, data):
    question, allowed, rank = draw_question(table, data)
    system = sw.read_system(table)
    try:
        best = sw.solve(system, method=method, steps=True, **question)
    except sw.SparewiseError as error:
        assert (
            ("finds no design" in str(error) and question["budget"]) if allowed else type(error) is sw.InfeasibleError
        )
        return
    found = next(each for each in allowed if each.units == counts(best))
    hull = [(design.usage, design.reliability) for design in sw.frontier(system) if design.on_hull]
    assert (best.usage, pytest.approx(best.reliability, rel=1e-12)) in hull
    assert not best.proven_optimal or np.ravel(rank(found))[0] == np.ravel(min(map(rank, allowed)))[0]


def test_hull_methods_stop_short_of_a_design_inside_the_hull():
    for method in ("lagrange", "sensitivity"):
        short, on_hull = (sw.solve(sw.read_system(KETTELLE), budget={"cost": c}, method=method) for c in (47, 44.6))
        assert counts(short) == counts(on_hull) == (5, 5, 4, 3)
        assert (short.proven_optimal, on_hull.proven_optimal) == (False, True)
        assert short.bound < 1 - 0.99169079 < short.unreliability


def test_brickers_stage_tables_and_trace_back():
    steps = sw.solve(sw.read_system(BRICKER), budget={"weight": 12}, method="table", steps=True).steps
    printed = [
        [70, 91, *[97] * 10],
        [60, 77, 83, 89, 95, 95, 97, 97, 97, 97],
        [45, 58, 73, 78, 83, 89, 94, 94, 95],
        [39, 51, 64, 68, 73, 78],
    ]
    for step, values in zip(steps, printed, strict=False):
        assert step.table.iloc[:, -1].to_numpy() * 100 == pytest.approx(values, abs=0.51)
    assert steps[2].table.loc["7"].to_numpy()[:3] == pytest.approx([0.67, 0.78, 0.76], abs=0.005)
    assert [column + 1 for _, column in sorted(steps[1].marked)] == [1, 1, 1, 2, 2, 2, 3, 3, 3, 3]
    assert [step.table.index[step.row] for step in steps[4:]] == ["12", "9", "7", "3"]


def test_the_dominating_sequences_of_kettelles_figures():
    sequences = classic.dominating_sequences(sw.read_system(KETTELLE), min_reliability=0.99, budget={"cost": 75})
    assert [sequences[name,]["units"][0] for name in "1234"] == ["3", "4", "4", "3"]
    figure_1 = [14, 15.2, 16.3, 17.5, 18.6, 19.8, 21, 22.1, 23.3, 24.5, 25.6, 26.8, 28, 29.1]
    assert sequences["1", "2"]["cost"][:14].tolist() == figure_1
    assert sequences["3", "4"]["cost"][:11].tolist() == [27.1, 30.5, 33.9, 35, 38.4, 41.8, 42.9, 46.3, 49.7, 50.8, 54.2]
    assert sequences[*"1234"]["cost"][:8].tolist() == [44.6, 45.7, 46.8, 46.9, 48, 49.1, 50.3, 51.5]


def test_biens_tables_ii_iv_and_vi():
    sequences = classic.dominating_sequences(sw.read_system(BIEN), min_reliability=0.9, budget={"cost": 140})
    bases = [sequences[name,].iloc[0] for name in "1234"]
    assert [(base.units, base.cost) for base in bases] == [("7", 28), ("4", 20), ("1", 7), ("12", 36)]
    assert [base.reliability for base in bases] == pytest.approx([0.903744, 0.9163, 0.9, 0.927002], abs=1e-6)
    table_iv = {"8, 5": 920946, "9, 5": 944956, "10, 5": 957303, "9, 6": 964304, "10, 6": 976904, "11, 6": 983206}
    table_vi = {"2, 12": 917732, "2, 13": 944318, "2, 14": 961600, "2, 15": 972598, "2, 16": 979471, "3, 15": 981440}
    for group, printed in ((("1", "2"), table_iv | {"10, 7": 983961}), (("3", "4"), table_vi | {"2, 17": 983701})):
        found = sequences[group].query("reliability < 0.984")
        assert dict(zip(found.units, found.reliability * 1e6, strict=True)) == pytest.approx(printed, abs=1.5)


@pytest.mark.parametrize(
    ("resource", "costs", "first_row"),
    [
        ("cost", [91, 98, 102, 107, 110, 114, 117, 122, 125, 129], [0.011612, 0.010584, 0.012857, 0.008952]),
        ("weight", [91, 98, 103, 107, 110, 114, 119, 122, 126, 129], [0.046449, 0.052920, 0.09, 0.026855]),
    ],
)
def test_biens_table_x(resource, costs, first_row):
    table = classic.sensitivity_table(sw.read_system(BIEN), min_reliability=0.9, max_reliability=0.95, weights=resource)
    assert table["cost"].tolist() == costs
    assert table.filter(like="B ").iloc[0].tolist() == pytest.approx(first_row, abs=1e-6)


def test_biens_table_ix():
    from sparewise.allocation.stages.generate import generate
    from sparewise.classic.lagrange import best_at

    options = generate(sw.read_system(BIEN), 1e-12)
    multipliers = [(0.005, 0), (0.004, 0), (0.0035, 0), (0.003, 0), (0, 0.02), (0, 0.015), (0, 0.012), (0, 0.01)]
    costs = [options.use[best_at(options, np.array(each)), 0].sum() for each in multipliers]
    printed = [117, 122, 125, 129, 119, 122, 126, 129]
    assert costs == printed


def test_few_pieces_are_approximate_and_the_tree_is_a_tree():
    system, budget = sw.read_system(KETTELLE), {"cost": 47}
    coarse = sw.solve(system, budget=budget, method=classic.Concave(pieces=1))
    assert not coarse.proven_optimal and coarse.reliability < 0.9916
    nodes = sw.solve(system, budget=budget, method="branch-and-bound", steps=True).steps
    bounds = {step.node: step.bound for step in nodes}
    assert all(step.bound <= bounds[step.parent] + 1e-15 for step in nodes[1:])
    assert nodes[0].bound > 0.99169079 and "incumbent" in {step.fate for step in nodes}


@pytest.mark.parametrize(("method", "words"), [("table", "grid of"), ("kettelle", "matrix"), ("best", "choose from")])
def test_a_method_that_cannot_run_says_why(method, words):
    table = random_table(60, 3, dearest=9999)
    budget = {name: int(table[name] @ (table.k + 7)) for name in ("cost", "weight", "volume")}
    with pytest.raises(sw.InputError, match=words):
        sw.solve(sw.read_system(table), budget=budget, method=method)
