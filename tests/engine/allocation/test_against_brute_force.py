from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import sparewise as sw
from brute import decimal_text, dominates, draw_budget, every_design, resources_of, seeded, tables, undominated, within
from papers import counts
from sparewise.allocation.exact import relaxation

WITH_FREE_UNITS = ("0", "0.1", "0.3", "1", "2")


@pytest.fixture(params=[0, 100], ids=["priced by the relaxation", "priced roughly"], scope="module")
def pricing(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(relaxation, "FEW_STAGES", request.param)
        yield


def exact(designs, design):
    return next(each for each in designs if each.units == counts(design))


@seeded
@given(tables() | tables(amounts=WITH_FREE_UNITS), st.data())
def test_most_reliable_within_budgets(pricing, table, data):
    designs, names = every_design(table), resources_of(table)
    budget = draw_budget(data, designs, names)
    allowed = within(designs, names, budget)
    if not allowed:
        with pytest.raises(sw.InfeasibleError):
            sw.solve(sw.read_system(table), budget=budget)
        return
    best = sw.solve(sw.read_system(table), budget=budget)
    found = exact(allowed, best)
    assert (found.reliability, -found.use[0]) == max((each.reliability, -each.use[0]) for each in allowed)
    assert not any(dominates(each, found) for each in allowed)
    assert best.proven_optimal
    assert best.unreliability == pytest.approx(float(1 - found.reliability), rel=1e-12, abs=0)
    assert list(best.usage.values()) == [float(amount) for amount in found.use]


@seeded
@given(tables() | tables(amounts=WITH_FREE_UNITS), st.data())
def test_cheapest_for_a_target_that_is_met_exactly(pricing, table, data):
    designs, names = every_design(table), resources_of(table)
    budget = draw_budget(data, designs, names, least=0)
    target = data.draw(st.sampled_from(designs)).reliability
    weights = [data.draw(st.sampled_from([1, 0, Fraction(1, 2), 10])) for _ in names]
    weights[0] += not any(weights)
    question = {"target": decimal_text(target), "budget": budget, "minimize": dict(zip(names, weights, strict=True))}
    allowed = [each for each in within(designs, names, budget) if each.reliability >= target]
    if not allowed:
        with pytest.raises(sw.InfeasibleError):
            sw.solve(sw.read_system(table), **question)
        return
    found = exact(allowed, sw.solve(sw.read_system(table), **question))

    def rank(design):
        return sum(weight * amount for weight, amount in zip(weights, design.use, strict=True)), -design.reliability

    assert rank(found) == min(map(rank, allowed))
    assert not any(dominates(each, found) for each in allowed)


@seeded
@given(tables() | tables(resources=1) | tables(amounts=WITH_FREE_UNITS), st.data())
def test_frontier_in_a_closed_range(table, data):
    designs, names = every_design(table), resources_of(table)
    budget = draw_budget(data, designs, names, least=0)
    low, high = sorted(data.draw(st.sampled_from(designs)).reliability for _ in range(2))
    ends = {"min_reliability": decimal_text(low), "max_reliability": decimal_text(high)}
    if data.draw(st.booleans()):
        low, high, ends = 0, 1, {}
    reachable = [each for each in undominated(within(designs, names, budget)) if each.reliability >= low]
    if not reachable:
        with pytest.raises(sw.InfeasibleError):
            sw.frontier(sw.read_system(table), budget=budget, **ends)
        return
    found = [exact(designs, design) for design in sw.frontier(sw.read_system(table), budget=budget, **ends)]
    assert sorted(each[1:] for each in found) == sorted(each[1:] for each in reachable if each.reliability <= high)
    assert [each.use[0] for each in found] == sorted(each.use[0] for each in found)


@seeded
@given(tables())
def test_hull_points_are_those_that_some_multipliers_choose(table):
    designs = every_design(table)
    loss = -np.log([float(each.reliability) for each in designs])
    use = np.array([each.use for each in designs], dtype=float)
    front = sw.frontier(sw.read_system(table))
    for design in front[:: len(front) // 6 + 1]:
        own = designs.index(exact(designs, design))
        feasible = linprog(np.zeros(use.shape[1]), A_ub=(use[own] - use) * 1e3, b_ub=(loss - loss[own]) * 1e3 + 1e-9)
        assert design.on_hull == (feasible.status == 0)
        if design.on_hull:
            priced = loss + use @ list(design.multipliers.values())
            assert priced[own] <= priced.min() + 1e-9
