"""Networks of 9 to 13 stages, which are large enough to be sampled, bounded and folded, against every design."""

import itertools
import math
import random

import numpy as np
import pandas as pd
import pytest

import sparewise as sw
from sparewise.allocation.structure import folding, merging, searching, sweeping
from sparewise.support import limits
from sparewise.support.validation import target_of


class Network:
    """Each stage has two of the few stages before it as feeders, and sometimes a later one, so little reduces."""

    def __init__(self, seed, resources=("cost",), fed=None):
        self.rng = rng = random.Random(seed)
        count = len(fed) if fed else rng.randint(9, 13)
        self.fed = [set(), set(), *(set(rng.sample(range(max(at - 4, 0), at), 2)) for at in range(2, count))]
        for at in range(2, count - 3):
            self.fed[at] |= {at + 2} if rng.random() < 0.1 else set()
        self.fed = fed or self.fed
        scale, rows, ways = rng.choice([0.25, 0.25, 0.01, 0.9]), [], []
        for at, feeders in enumerate(self.fed):
            least = int(rng.random() < 0.4 or not self.works(set(range(count)) - {at}))
            most, q = least + rng.choice([1, 2] if count > 11 else [1, 2, 2]), round(rng.uniform(0.1, 1) * scale, 4)
            beta, prices = rng.choice([0, 0, 0.05]), [rng.randint(10, 90) for _ in resources]
            rows.append((f"s{at}", q, least, most, beta, "; ".join(f"s{each}" for each in sorted(feeders)), *prices))
            shared, own = -math.expm1(beta * math.log1p(-q)), -math.expm1((1 - beta) * math.log1p(-q))
            ways.append([(shared + (1 - shared) * own**n, np.multiply(prices, n)) for n in range(least, most + 1)])
        headers = ["stage", "failure_probability", "min_units", "max_units", "common_cause", "fed_by", *resources]
        self.system, self.resources = sw.read_system(pd.DataFrame(rows, columns=headers)), resources
        self.use, self.loss = self._every_design(ways)

    def works(self, up):
        delivering = None, set()
        while delivering[0] != (last := delivering[1]):
            delivering = last, {at for at in up if not self.fed[at] or self.fed[at] & last}
        return bool(last.difference(*self.fed))

    def _every_design(self, ways):
        states = itertools.product((False, True), repeat=len(ways))
        works = np.array([self.works(set(itertools.compress(itertools.count(), state))) for state in states])
        chances, use = np.array([works, ~works], float)[:, None], np.zeros((1, len(self.resources)), int)
        for own in ways:
            down, up = np.split(chances, 2, axis=2)
            chances = np.concatenate([q * down + (1 - q) * up for q, _ in own], axis=1)
            use = np.concatenate([use + prices for _, prices in own])
        p, q = chances[:, chances[0, :, 0] > 0, 0]
        return use[chances[0, :, 0] > 0], np.where(q < 0.5, -np.log1p(-np.minimum(q, 0.5)), -np.log(p))

    def undominated(self):
        order = np.lexsort((self.loss, *self.use.T[::-1]))
        use, loss, kept = self.use[order], self.loss[order], []
        while len(loss):
            kept.append((*use[0].tolist(), float(loss[0])))
            alive = (use < use[0]).any(axis=1) | (loss * (1 + 1e-12) < loss[0])
            use, loss = use[alive], loss[alive]
        return kept


def check_frontiers(network):
    steps, system = network.undominated(), network.system
    for *use, loss in [network.rng.choice(steps), *network.rng.sample(steps[-len(steps) // 4 :], 1)]:
        budget, worst = dict(zip(network.resources, use, strict=True)), loss * 3.001
        for asked, wanted in [
            ({"budget": budget}, [step for step in steps if all(np.less_equal(step[:-1], use))]),
            (
                {"min_reliability": target_of(worst), "max_reliability": target_of(loss * (1 - 1e-9))},
                [step for step in steps if loss * (1 - 1e-9) <= step[-1] <= worst],
            ),
        ]:
            front = sw.frontier(system, **asked)
            found = sorted((*design.usage.values(), design.loss) for design in front)
            assert found == [pytest.approx(step, rel=1e-10, abs=0) for step in wanted], asked
            assert front.unreliability.tolist() == pytest.approx([x.unreliability for x in front], rel=1e-10, abs=0)


def check_optima(network):
    use, loss, system = network.use, network.loss, network.system
    *most, lost = network.rng.choice(network.undominated())
    best = sw.solve(system, budget=dict(zip(network.resources, most, strict=True)))
    assert (best.proven_optimal, best.loss) == (True, pytest.approx(lost, rel=1e-10, abs=0))
    best = sw.solve(system, target=target_of(lost * (1 + 1e-9)))
    assert (best.proven_optimal, best.usage["cost"]) == (True, use[loss <= lost * (1 + 1e-9), 0].min())
    best = sw.solve(system, failure_cost=(stake := round(100 / lost + 100)))
    assert best.proven_optimal
    assert best.total_cost == pytest.approx((use[:, 0] - stake * np.expm1(-loss)).min(), rel=1e-10)


@pytest.mark.parametrize("seed", range(16))
def test_one_resource(seed):
    network = Network(seed)
    check_frontiers(network)
    check_optima(network)


@pytest.mark.parametrize("seed", range(3))
def test_two_resources(seed):
    network = Network(seed, ("cost", "weight"))
    check_frontiers(network)
    check_optima(network)


@pytest.mark.parametrize("seed", range(20, 24))
def test_in_small_chunks_and_with_an_impatient_first_round(seed, monkeypatch):
    """These are the ways of networks that are too large for brute force."""
    monkeypatch.setattr(searching, "_ROUNDS", ((8, 1, 0), (16, 2, math.inf)))
    monkeypatch.setattr(searching, "_LONG", 0)
    for module, name, size in ((searching, "_CHUNK", 200), (sweeping, "_CELLS", 3000), (merging, "_BLOCK", 4)):
        monkeypatch.setattr(module, name, size)
    network = Network(seed)
    check_frontiers(network)
    check_optima(network)


@pytest.mark.parametrize("seed", range(2))
def test_a_long_series_with_a_bypass(seed):
    network = Network(seed, fed=[set(), *({at} for at in range(9)), set(), {9, 10}])
    check_frontiers(network)
    check_optima(network)


@pytest.mark.parametrize("obstacle", ["blocks", "nodes"])
def test_a_network_that_cannot_be_folded_is_listed(obstacle, monkeypatch):
    ladder = [set(), set(), {0, 3}, {1, 2}, {2, 5}, {3, 4}, {4}, {5}]
    network = Network(3, fed=[*ladder, set(), {6, 7, 8}])
    name, enough = {"blocks": ("SEARCHED_BLOCKS", 8), "nodes": ("SEARCHED_NODES", 0)}[obstacle]
    monkeypatch.setattr(limits, name, enough or folding.largest(network.system.network))
    monkeypatch.setattr(folding, "_LISTED_NETWORK", 4)
    assert folding.folded(network.system.network).diagram is None
    check_optima(network)
