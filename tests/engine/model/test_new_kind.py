"""A new kind of stage is one class. Here it is warm standby, checked against its Markov chain."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, special

import sparewise as sw
from sparewise.model.part import Kind
from sparewise_dashboard.report.assumptions import assumptions

DORMANT = 0.25
TABLE = pd.DataFrame(
    {
        "stage": list("abc"),
        "mtbf": [900, 2500, 4000],
        "k": [1, 2, 1],
        "redundancy": ["warm", "warm", ""],
        "cost": [2, 3, 5],
    }
)


@pytest.fixture
def system():
    @dataclass(frozen=True)
    class Warm(Kind):
        words = ("warm",)

        def loss(self, part, units, negligible):
            failure = special.betainc(units - part.k + 1, part.k / DORMANT, -np.expm1(-DORMANT * part.hazard))
            return -np.log1p(-np.minimum(failure, 1 - 1e-16))

        def assumptions(self, part):
            yield "Warm standby", "A waiting unit fails at a quarter of the running rate."

    yield sw.read_system(TABLE, mission_time=1000)
    Kind.registry.remove(Warm)


def rates(stage, units):
    """Of each loss of a unit in turn, until the stage fails."""
    k, spares = TABLE["k"][stage], np.arange(units - TABLE["k"][stage], -1, -1)
    return (k + spares * (DORMANT if TABLE["redundancy"][stage] else 1)) / TABLE["mtbf"][stage]


def reliability(design):
    chains = (rates(stage, units) for stage, units in enumerate(design))
    return np.prod([linalg.expm(1000 * (np.diag(out[:-1], 1) - np.diag(out)))[0].sum() for out in chains])


def test_it_is_solved_evaluated_and_reported(system):
    designs = [each for each in product(range(1, 9), range(2, 9), range(1, 5)) if TABLE["cost"] @ np.array(each) <= 33]
    best, wanted = sw.solve(system, budget=33), max(designs, key=reliability)
    assert tuple(best.units.values()) == wanted and best.reliability == pytest.approx(reliability(wanted), rel=1e-12)
    assert best.proven_optimal and sw.frontier(system, budget={"cost": 33})[-1].units == best.units
    assert sw.evaluate(system).reliability == pytest.approx(reliability((1, 2, 1)))
    assert assumptions(system)["Warm standby"].endswith("Applies to: a, b.")


def test_its_life_follows_from_its_loss(system):
    alone = sw.read_system(TABLE[:1].assign(min_units=3), mission_time=1000)
    assert sw.evaluate(alone).mean_life == pytest.approx((1 / rates(0, 3)).sum(), rel=1e-5)


def test_it_comes_before_a_kind_of_ours_that_is_imported_later(system):
    greedy = type("Greedy", (Kind,), {"__module__": "sparewise.later", "of": classmethod(lambda cls, *_: cls())})
    try:
        assert type(sw.read_system(TABLE, mission_time=1000).parts[0].kind).__name__ == "Warm"
    finally:
        Kind.registry.remove(greedy)


def test_parts_still_show_their_kind_as_flags():
    (part,) = sw.read_system(pd.DataFrame({"mtbf": [9], "mttr": 1, "crews": 2, "redundancy": "standby"})).parts
    assert (part.standby, part.mttr, part.crews, part.backup_each, part.units) == (True, 1, 2, False, None)
