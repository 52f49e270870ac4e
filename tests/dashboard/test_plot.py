"""The public plots hold the engine's numbers, and draw together."""

import subprocess
import sys

import holoviews as hv
import numpy as np
import pandas as pd
import pytest
from bokeh.models import HoverTool, LogScale

import sparewise as sw
from sparewise_dashboard import plot

WORKING, COSTS = np.array([0.8, 0.7, 0.75, 0.85]), np.array([1.2, 2.3, 3.4, 4.5])
RADAR = sw.read_system(pd.DataFrame({"reliability": WORKING, "cost": COSTS}))
FRONT = sw.frontier(RADAR, min_reliability=0.9, max_reliability=0.999)
PROBLEM = {"rate": 1, "unit_cost": 1, "replacement_cost": 2, "horizon": 10}
POINTS = pd.DataFrame({"stage": list("aabb"), "cost": [100, 1820, 100, 1030], "reliability": [0.995, 0.999] * 2})


@pytest.mark.parametrize("nines", [True, False])
def test_each_dot_is_where_the_units_on_its_hover_put_it(nines):
    cost, height, _, _, built = plot.staircase(FRONT, nines=nines).values()[1].columns().values()
    units = np.array([text.split(", ") for text in built], dtype=int)
    reliability = np.prod(1 - (1 - WORKING) ** units, axis=1)
    assert len(units) == 34  # Bien's Table XII, with the design that it lacks
    assert cost == pytest.approx(units @ COSTS)
    assert height == pytest.approx(1 - reliability if nines else reliability)


def test_an_overlay_keeps_its_nines_its_key_and_its_hover():
    figure = hv.render(plot.staircase(FRONT) * plot.hull(FRONT) * plot.design(sw.solve(RADAR, target=0.99)))
    assert isinstance(figure.y_scale, LogScale)
    assert figure.y_range.start > figure.y_range.end
    assert (figure.xaxis.axis_label, figure.yaxis.axis_label) == ("cost", "reliability, nines evenly spaced")
    assert [item.label.value for item in figure.legend.items] == [
        "undominated designs",
        "Lagrange hull",
        "chosen design",
    ]
    assert figure.legend.location == "top_left"
    assert figure.select(HoverTool)


def test_with_two_resources_the_line_is_the_best_for_each_amount():
    parts = pd.DataFrame({"reliability": WORKING, "cost": COSTS, "weight": [5, 4, 1, 2]})
    front = sw.frontier(sw.read_system(parts), max_reliability=0.95)
    line, steps, others = plot.staircase(front, resource="weight", nines=False).values()
    assert len(steps) + len(others) == len(front)
    for weight, reliability in line.array():
        assert reliability == pytest.approx(front.reliability[front.usage["weight"] <= weight].max())


def test_a_long_staircase_is_thinned_to_real_designs_and_says_so():
    random = np.random.default_rng(0)
    parts = pd.DataFrame({"reliability": random.uniform(0.7, 0.95, 60), "cost": random.uniform(1, 9, 60).round(2)})
    front = sw.frontier(sw.read_system(parts), min_reliability=0.5, max_reliability=0.999)
    line = plot.staircase(front).values()[0]
    assert len(line) <= 2000 < len(front)
    assert f"a sample of {len(front):,}" in line.label
    assert set(map(tuple, line.array())) <= set(zip(front.usage["cost"], front.unreliability, strict=True))
    assert line.range(0) == (front.usage["cost"][0], front.usage["cost"][-1])


def test_the_stages_share_the_whole_loss():
    shares = plot.stages(sw.evaluate(RADAR))["share"]
    assert shares == pytest.approx(100 * np.sort(np.log(WORKING) / np.log(WORKING).sum()))


def test_the_first_switching_time_has_its_closed_form():
    policy = sw.standby_policy(**PROBLEM)
    assert plot.standby_policy(policy).values()[0].array()[1] == pytest.approx([np.log(1.5), 2])
    assert plot.switching_times(policy, iterations=3).values()[0]["time"] == pytest.approx([np.log(1.5)] * 3)


def test_the_h_curves_have_their_closed_form_while_one_unit_is_best():
    """Then V = 3(1 + x), and H² = 4 plus V averaged over the end of two lives, which comes to 1 + 3x + 3 exp(-x)."""
    policy = sw.standby_policy(**PROBLEM | {"horizon": 1})
    for excess in (False, True):
        least, one, two, names = plot.cost_curves(policy, excess=excess)
        early = two["time"] < np.log(1.5)
        x = two["time"][early]
        assert list(names["name"]) == ["H¹", "H²"]
        assert one["cost"][early] == pytest.approx(3 * (1 + x) * (not excess), abs=1e-9)
        assert (two["cost"] - least["cost"])[early] == pytest.approx(3 * np.exp(-x) - 2)


def test_reliability_over_time_is_that_of_a_pair_in_parallel():
    system = sw.read_system({"mtbf": [1000], "cost": [1]}, mission_time=100)
    pair = sw.solve(system, budget=2)
    line, dot = plot.reliability_over_time(pair)
    assert dot["hours"].tolist() == [100]
    for layer in (line, dot):
        assert layer["reliability"] == pytest.approx(1 - np.expm1(-layer["hours"] / 1000) ** 2)
    figure = hv.render(plot.reliability_over_time(sw.evaluate(system), hours=[0, 50]) * line * dot)
    assert [item.label.value for item in figure.legend.items] == ["as built", "chosen design"]


def test_the_dots_of_an_investment_spend_its_budget():
    dots = plot.investment_curves(sw.invest(POINTS, budget=1500)).traverse(specs=hv.Scatter)
    assert sum(dot["money"][0] for dot in dots) == pytest.approx(1500)


def test_unlike_plots_and_edge_cases_draw_side_by_side():
    perfect = sw.read_system(pd.DataFrame({"reliability": [1.0], "cost": [1]}))
    row = (
        plot.staircase(FRONT[:0]) * plot.hull(FRONT[:0])
        + plot.design(sw.evaluate(perfect))
        + plot.stages(sw.evaluate(perfect))
        + plot.standby_policy(sw.standby_policy(**PROBLEM, idle_cost=0.5))
        + plot.investment_curves(sw.invest(POINTS, budget=1e6))
    )
    assert len(hv.render(row).children) == 5


@pytest.mark.parametrize(
    ("draw", "cure"),
    [
        (lambda: plot.staircase(RADAR), "the result of sw.frontier; got System"),
        (lambda: plot.hull(FRONT, resource="mass"), "choose from cost"),
        (lambda: plot.design(sw.evaluate(sw.read_system(pd.DataFrame({"mtbf": [9], "cost": [1]})))), "mission_time"),
        (lambda: plot.reliability_over_time(FRONT[0]), "needs lives"),
        (lambda: plot.cost_curves(sw.standby_policy(**PROBLEM | {"horizon": 0})), "a longer horizon"),
        (lambda: plot.switching_times(sw.standby_policy(**PROBLEM | {"horizon": 0.1})), "a longer one"),
    ],
)
def test_a_mistake_names_its_cure(draw, cure):
    with pytest.raises(sw.InputError, match=cure):
        draw()


def test_the_dashboard_does_not_import_holoviews():
    code = "import sys; from sparewise_dashboard import Dashboard, cli; Dashboard(); print('holoviews' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_an_availability_has_no_reliability_over_time():
    system = sw.read_system({"stage": ["pump"], "mtbf": [4000], "mttr": [8], "cost": [1]})
    with pytest.raises(sw.InputError, match="judged by availability"):
        plot.reliability_over_time(sw.evaluate(system))
