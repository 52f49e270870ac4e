import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import sparewise as sw
from brute import k_out_of_n
from papers import BIEN, BRICKER, KETTELLE, counts
from sparewise.model.kinds import active
from sparewise.support.formatting import format_reliability


def system(**columns):
    return sw.read_system(pd.DataFrame(columns))


@pytest.mark.parametrize(
    ("k", "n", "p"),
    [
        (1, 1, "0.999999999999"),
        (3, 40, "0.9"),
        (9, 30, "0.9"),
        (2, 3, "0.000001"),
        (300, 345, "0.92"),
        (1500, 1510, "0.5"),
    ],
)
def test_stage_loss_against_exact_fractions(k, n, p):
    p = Fraction(p)
    r = k_out_of_n(k, n, p)
    expected = -math.log1p(-float(1 - r)) if r > 0.5 else math.log(r.denominator) - math.log(r.numerator)
    loss = active.loss(*(np.array([value]) for value in (k, n, float(p), float(1 - p))))
    assert loss[0] == pytest.approx(expected, rel=1e-12, abs=0)


def test_twelve_nines_are_as_accurate_as_two():
    best = sw.solve(system(reliability=[0.999999999999], cost=[1]), budget={"cost": 2})
    assert best.unreliability == pytest.approx(1e-24, rel=1e-13, abs=0)
    assert counts(sw.solve(system(reliability=[0.9], cost=[1]), target=0.999999999999)) == (12,)
    assert counts(sw.solve(system(reliability=[0.9], cost=[1]), target="0." + "9" * 25)) == (25,)


@pytest.mark.parametrize(("cost", "budget"), [(0.1, 0.3), (0.1, 0.7 - 0.4), (2 / 3, 2), (1e-9, 3e-9), (1e20, 3e20)])
def test_three_units_fit_three_times_their_cost(cost, budget):
    assert counts(sw.solve(system(reliability=[0.5], cost=[cost]), budget={"cost": budget})) == (3,)


def test_no_hidden_cap_on_units():
    assert counts(sw.solve(system(reliability=[0.001], cost=[1]), target=0.999999)) == (
        math.ceil(math.log(1e-6) / math.log1p(-0.001)),
    )
    assert counts(sw.solve(system(reliability=[0.5], cost=[1]), budget={"cost": 700})) == (700,)
    endless = sw.solve(sw.read_system(KETTELLE), budget={"cost": 1e30})
    assert 0 < endless.unreliability < 1e-280


@pytest.mark.parametrize("extra", [{}, {"weight": [1, 1]}])
def test_money_is_not_spent_on_a_tie(extra):
    capped = system(reliability=[0.9, 0.5], max_units=[1, None], cost=[1, 1], **extra)
    needed = math.ceil(-math.log2(1e-12 * -math.log(0.9)))
    for budget in (50, 1000):
        assert counts(sw.solve(capped, budget={"cost": budget})) == (1, needed)


def test_free_units_stop_where_they_change_nothing():
    best = sw.solve(system(reliability=[0.9, 0.5], cost=[1, 0]), budget={"cost": 1})
    assert 43 <= best.units["2"] <= 45


def test_default_range_of_the_frontier():
    assert counts(sw.frontier(sw.read_system(BRICKER))[-1]) == (3, 3, 3, 3)
    front = sw.frontier(sw.read_system(KETTELLE))
    beyond = sw.solve(sw.read_system(KETTELLE), target=0.999999)
    assert counts(front[0]) == (1, 1, 1, 1)
    assert counts(front[-1]) == counts(sw.solve(sw.read_system(KETTELLE), budget={"cost": beyond.usage["cost"] - 0.1}))
    assert len(sw.frontier(system(reliability=[0.99999999], cost=[1]))) == 1


def test_results_as_tables_keep_names_as_text():
    named = sw.read_system(BIEN.assign(stage=["NA", "007", "=1+1", "<b>x</b>"]))
    best, front = sw.solve(named, target=0.9), sw.frontier(named, max_reliability=0.95)
    assert best.to_frame()["stage"].tolist() == ["NA", "007", "=1+1", "<b>x</b>"]
    assert best.to_frame()["share"].sum() == pytest.approx(1)
    assert front.to_frame()["007 units"].tolist() == [design.units["007"] for design in front]
    for result in (named, best, front):
        assert "&lt;b&gt;x" in result._repr_html_()
        assert "<b>" not in result._repr_html_()


@pytest.mark.parametrize(
    ("unreliability", "others", "text"),
    [
        (0.0099973, [], "0.990003"),
        (1.23e-13, [], "0.999999999999877"),
        (0.01000004, [0.01], "0.98999996"),
        (0.01, [0.01 * (1 + 1e-15)], "0.990000"),
        (2e-40, [], "1 - 2.000e-40"),
        (0, [], "1"),
    ],
)
def test_reliabilities_print_with_enough_digits(unreliability, others, text):
    assert format_reliability(unreliability, *others) == text
