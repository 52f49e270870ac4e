import math
import operator
from functools import reduce
from itertools import pairwise, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sparewise as sw
from brute import seeded
from papers import KETTELLE
from sparewise import classic


def staircase(points, sign=1):
    steps = []
    for cost, payoff in sorted(points, key=lambda point: (point[0], -sign * point[1])):
        if not steps or sign * (payoff - steps[-1][1]) > 1e-12:
            steps.append((cost, payoff))
    return steps


@seeded
@given(
    st.lists(st.lists(st.tuples(st.integers(0, 9), st.integers(1, 9)), min_size=1, max_size=4), min_size=1, max_size=4),
    st.sampled_from([operator.add, operator.mul, min, max, lambda so_far, pipe: so_far * (1 + pipe) + 3]),
    st.sampled_from([1, -1]),
)
def test_any_monotone_payoff_against_enumeration(stages, combine, sign):
    every = [(sum(c for c, _ in each), reduce(combine, (p for _, p in each))) for each in product(*stages)]
    found = classic.payoff_sequence(stages, combine, maximize=sign > 0)
    assert list(zip(found.cost, found.payoff, strict=True)) == staircase(every, sign)
    assert [sum(stage[i][0] for stage, i in zip(stages, row, strict=True)) for row in found.choices] == [*found.cost]


def test_a_payoff_that_is_not_monotone_is_refused():
    with pytest.raises(sw.InputError, match="not monotone"):
        classic.payoff_sequence([[(1, 1), (2, 5)], [(1, 1)]], lambda a, b: b - a)


@seeded
@given(
    st.lists(st.tuples(st.sampled_from([0.6, 0.8, 0.9]), st.integers(1, 5)), min_size=1, max_size=3), st.integers(1, 3)
)
def test_switches_against_enumeration(parts, dearness):
    def switches(boundary, left, right):
        return [("relay", left + right + boundary, 0.99 ** (left * right)), ("matrix", dearness * left * right, 0.995)]

    every = []
    for units in product((1, 2, 3), repeat=len(parts)):
        for joined in product(*(switches(i, *pair) for i, pair in enumerate(pairwise(units)))):
            cost = sum(n * c for n, (_, c) in zip(units, parts, strict=True)) + sum(each[1] for each in joined)
            stages = math.prod(1 - (1 - p) ** n for n, (p, _) in zip(units, parts, strict=True))
            every.append((cost, stages * math.prod(each[2] for each in joined)))
    table = KETTELLE[: len(parts)].assign(reliability=[p for p, _ in parts], cost=[c for _, c in parts], max_units=3)
    found, expected = classic.switched_sequence(sw.read_system(table), switches, budget=40), staircase(every)
    assert found.cost.tolist() == [cost for cost, _ in expected if cost <= 40]
    assert found.reliability.tolist() == pytest.approx([chance for cost, chance in expected if cost <= 40])


def test_summed_unavailabilities_stay_within_their_bound():
    table = classic.summed_unavailability(sw.read_system(KETTELLE), min_reliability=0.8, budget=60)
    assert ((table.error >= 0) & (table.error <= table.error_bound)).all()
    assert table.query("cost == 44.6").summed.item() == pytest.approx(0.2**5 + 0.3**5 + 0.25**4 + 0.15**3)


def test_the_shortcut_is_measured_against_the_exact_staircase():
    system = sw.read_system(KETTELLE)
    table = classic.kettelle_shortcut(system, min_reliability=0.99, budget=60.5)
    front = sw.frontier(system, min_reliability=0.99, budget={"cost": 60.5})
    assert table.unreliability.to_numpy() == pytest.approx(front.unreliability)
    assert table.ratio.min() == pytest.approx(1) and not table.kept.all()
    assert not table.query("cost == 45.7").kept.item()  # log(100/96) / 1.1 is under half of 1 / 7.48
