import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import sparewise as sw
from papers import BIEN, KETTELLE
from sparewise import classic

SYSTEM = sw.read_system(KETTELLE)
POINTS = pd.DataFrame(
    {"stage": [*"112233"], "cost": [100, 1820, 100, 1030, 200, 6310], "reliability": [0.995, 0.999] * 3}
)


@pytest.mark.parametrize(
    ("formula", "goal", "units", "reliability", "cost"),
    [
        ("bien", {"budget": 30}, [3.112, 3.378, 2.754, 2.030], 0.9346, 30),
        ("bien", {"budget": 45}, [4.358, 5.044, 4.200, 3.087], 0.9910, 45),
        ("bien", {"budget": 60}, [5.603, 6.709, 5.647, 4.144], 0.9988, 60),
        ("bien", {"target": 0.9}, [2.863, 3.046, 2.465, 1.819], 0.9035, 27.01),
        ("bien", {"target": 0.99}, [4.294, 4.959, 4.126, 3.033], 0.9900, 44.24),
        ("bien", {"target": 0.999}, [5.725, 6.871, 5.787, 4.247], 0.9990, 61.46),
        ("moskowitz-mclean", {"target": 0.9}, [2.834, 3.014, 2.440, 1.800], 0.9000, 26.73),
        ("moskowitz-mclean", {"target": 0.99}, [4.291, 4.956, 4.124, 3.031], 0.9900, 44.21),
        ("kulakov-zagoruyko", {"target": 0.9}, [2.805, 2.982, 2.415, 1.782], 0.8964, 26.45),
        ("kulakov-zagoruyko", {"target": 0.999}, [5.724, 6.871, 5.787, 4.246], 0.9990, 61.45),
    ],
)
def test_biens_tables_xiii_to_xv(formula, goal, units, reliability, cost):
    design = classic.continuous_allocation(SYSTEM, formula=formula, **goal)
    assert list(design.units.values()) == pytest.approx(units, abs=1.1e-3)
    assert (design.reliability, design.cost / 100) == pytest.approx((reliability, cost / 100), abs=1e-4)


def test_the_exact_adjustment_against_a_general_optimiser():
    q, c = 1 - KETTELLE.reliability.to_numpy(), KETTELLE.cost.to_numpy()
    spend = optimize.LinearConstraint(c, 15, 15)
    best = optimize.minimize(lambda x: -np.log1p(-(q**x)).sum(), np.ones(4), constraints=spend, tol=1e-14)
    design = classic.continuous_allocation(SYSTEM, budget=15)
    assert list(design.units.values()) == pytest.approx(best.x, rel=1e-5)
    assert classic.continuous_allocation(SYSTEM, target=design.reliability).cost == pytest.approx(15)


def test_kettelles_ideal_line():
    line = classic.ideal_line(SYSTEM)
    assert (line.gamma, line.coefficient, line.unavailability(45)) == pytest.approx((-7.480542, 3.699668, 0.00902855))
    assert line.valid_from == pytest.approx(1.4443, abs=5e-5)
    assert min(line.allocation(line.valid_from + 1e-9).values()) == pytest.approx(0, abs=1e-8)
    assert sum(line.allocation(45).values()) == pytest.approx(45)
    assert (
        0
        < line.unavailability(45) - classic.continuous_allocation(SYSTEM, budget=45).unreliability
        < line.error_bound(45)
    )
    with pytest.raises(sw.InputError, match="k = 1; stage '1'"):
        classic.ideal_line(sw.read_system(BIEN))


def test_the_cost_allocation_example():
    best, rule, grid = (sw.invest(POINTS, budget=1500, method=name) for name in ("exact", "approximate", "recurrence"))
    assert list(best.investment.values()) == pytest.approx([486.268, 604.417, 409.315], abs=5e-4)
    assert best.reliability == pytest.approx(0.9911212, abs=5e-8)
    assert best.to_frame().a.tolist() == pytest.approx([0.98865, 0.98710, 0.98886], abs=1e-5)
    assert list(rule.investment.values()) == pytest.approx([486.9, 603.5, 409.6], abs=1.6)
    assert list(grid.investment.values()) == pytest.approx(list(best.investment.values()), abs=1.5)
    assert best.notes == () and rule.reliability < best.reliability


@pytest.mark.parametrize(("method", "tolerance"), [("exact", 1e-9), ("approximate", 1e-5), ("recurrence", 2e-3)])
def test_a_target_is_the_inverse_of_a_budget(method, tolerance):
    target = sw.invest(POINTS, budget=1500).reliability
    found = sw.invest(POINTS, target=target, method=method)
    assert found.cost == pytest.approx(1500, rel=tolerance) and found.reliability >= target - 1e-15


def test_bounds_extrapolation_and_the_ceiling_of_one():
    bounded = sw.invest(
        POINTS.assign(max_cost=[None, None, 300, None, None, None]), budget=1500, bounds={"3": (700, None)}
    )
    assert bounded.investment == pytest.approx({"1": 500, "2": 300, "3": 700})
    rich = sw.invest(POINTS, budget=1e6)
    assert rich.reliability == pytest.approx(1) and rich.reliability <= 1 and rich.cost < 1e5
    assert rich.extrapolated == ("1", "2", "3") and len(rich.notes) == 3
    with pytest.raises(sw.InfeasibleError, match="least needed is 900"):
        sw.invest(POINTS.assign(min_cost=300), budget=800)
    with pytest.raises(sw.InfeasibleError, match="highest reliability"):
        sw.invest(POINTS.assign(max_cost=200), target=0.999)
    with pytest.raises(sw.InputError, match=r"(?s)'1'.*rise with cost.*'3'.*two different costs"):
        sw.invest(POINTS[:5].assign(cost=[9, 1, 1, 2, 3]), budget=5)


def test_the_recurrence_takes_any_increasing_curves():
    twins = {"a": lambda cost: 1 - math.exp(-cost), "b": lambda cost: 1 - math.exp(-cost)}
    assert sw.invest(twins, budget=8).investment == pytest.approx({"a": 4, "b": 4})
    assert sw.invest(twins, target=0.81).cost == pytest.approx(2 * math.log(10), rel=2e-3)
    jump = {"a": lambda cost: 0.99 if cost >= 7 else 0.5, "b": twins["b"]}
    assert sw.invest(jump, budget=10).investment == pytest.approx({"a": 7, "b": 3})
