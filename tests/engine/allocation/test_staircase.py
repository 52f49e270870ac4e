import numpy as np
import pytest

import sparewise as sw
from papers import BIEN, KETTELLE, counts
from sparewise.allocation.chart import LiveStaircase
from systems import random_table


@pytest.mark.parametrize(("table", "others"), [(KETTELLE, {}), (BIEN, {"weight": 31})])
def test_each_step_is_the_optimum_for_its_budget_and_leads_to_the_next(table, others):
    system = sw.read_system(table)
    stairs = LiveStaircase(system, "cost")
    steps = stairs.steps(others)
    line = np.flatnonzero(steps.on_line)
    assert stairs.complete and len(line) > 10
    for here, following in zip(line[-10:-1], line[-9:], strict=True):
        best = sw.solve(system, budget=others | {"cost": steps.usage["cost"][here]})
        assert counts(best) == counts(steps.design(here))
        assert steps.summaries()[here] == ", ".join(map(str, counts(best)))
        assert counts(stairs.next_step(best, others)) == counts(steps.design(following))


def test_a_large_system_has_exact_steps_on_zoom_and_fills_in():
    system = sw.read_system(random_table(120, dearest=9999))
    stairs = LiveStaircase(system, "cost")
    assert stairs.can_fill and stairs.steps().on_hull.all()
    low = sum(stairs.span["cost"]) / 2
    narrow = stairs.steps(low=low, high=low + 9000)
    exact = sw.frontier(system, min_reliability=narrow.reliability[0], budget={"cost": narrow.usage["cost"][-1]})
    assert narrow.usage["cost"].tolist() == exact.usage["cost"].tolist() and not narrow.thinned
    stairs.fill()
    wide = stairs.steps(most=500)
    assert stairs.complete and wide.thinned and 350 < len(wide) <= 500 and not wide.on_hull.all()
    assert counts(wide.design(77)) == counts(sw.solve(system, budget={"cost": wide.usage["cost"][77]}))


def test_work_reports_its_progress_and_can_be_cancelled():
    seen = []

    def observer(done):
        seen.extend([done] if done else [])
        if done and done > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), sw.watching(observer):
        sw.frontier(sw.read_system(random_table(40)))
    assert seen == sorted(seen) and len(seen) > 5 and 0.5 < seen[-1] < 0.6


def test_a_frontier_too_large_to_draw_falls_back_to_the_hull():
    system = sw.read_system(random_table(100, 3, dearest=9999))
    stairs = LiveStaircase(system, "weight")
    steps = stairs.steps(most=50)
    assert not stairs.complete and steps.thinned and steps.on_hull.all()
    best = sw.solve(system, budget={"weight": steps.usage["weight"][30]})
    assert best.unreliability == pytest.approx(steps.unreliability[30], rel=1e-11)
    assert steps.design(30).usage == {name: amounts[30] for name, amounts in steps.usage.items()}
