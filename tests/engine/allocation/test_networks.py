"""Random structures against brute force over every design and every state, in exact fractions."""

import itertools
import math
import random
from fractions import Fraction

import pandas as pd
import pytest

import sparewise as sw
from sparewise.allocation.structure import folding, listing, merging, partials, sweeping
from sparewise.support.validation import target_of


def expression(rng, names, depth=0):
    """Text, and a function from the set of working stages to whether it works. A stage may appear twice."""
    if depth > 2 or (depth and rng.random() < 0.4):
        name = names.pop() if len(names) > 1 and rng.random() < 0.7 else rng.choice(names)
        return name, lambda up: name in up
    texts, tests = zip(*(expression(rng, names, depth + 1) for _ in range(rng.randint(2, 3))), strict=True)
    k = rng.randint(1, len(texts))
    text = f"{k} of ({', '.join(texts)})"
    if k in (1, len(texts)) and rng.random() < 0.8:
        text = f"({(' or ' if k == 1 else ' and ').join(texts)})"
    return text, lambda up: sum(test(up) for test in tests) >= k


def feeders(rng, names):
    """A graph that may have loops, in which the last stage feeds nothing."""
    fed = {}
    for at, name in enumerate(names):
        earlier = rng.sample(names[:at], min(at, rng.randint(1, 2))) if rng.random() < 0.8 else []
        fed[name] = {*earlier, *(other for other in names[at + 1 : -1] if earlier and rng.random() < 0.2)}

    def works(up):
        delivering = set()
        for _ in names:
            delivering = {name for name in up if not fed[name] or fed[name] & delivering}
        return bool(delivering.difference(*fed.values()))

    return fed, works


class Case:
    def __init__(self, seed, stages=5):
        self.rng = rng = random.Random(seed)
        self.names = names = list("abcdefgh"[:stages])
        text, fed = None, dict.fromkeys(names, ())
        if seed % 2:
            fed, self.works = feeders(rng, names)
        else:
            text, inner = expression(rng, names.copy())
            used = set(text.replace("(", " ").replace(")", " ").replace(",", " ").split())
            self.works = lambda up: inner(up) and up >= set(names) - used
        chances = rng.choice([["0.9", "0.8", "0.6"], ["0.9"], ["0.9997", "0.999993", "0.98"], ["0.001", "0.00001"]])
        self.mixing, self.options, rows = rng.random() < 0.3, [], []
        for name in names:
            optional = rng.random() < 0.3 and self.works(set(names) - {name})
            most, own = rng.randint(1, 3 if stages < 7 else 2), []
            kinds = [(rng.choice(chances), rng.randint(1, 6), rng.randint(1, 5)) for _ in range(rng.choice([1, 1, 2]))]
            rows += [(name, *kind, int(not optional), most, "; ".join(sorted(fed[name]))) for kind in kinds]
            for counts in itertools.product(range(most + 1), repeat=len(kinds)):
                if (not optional) <= sum(counts) <= most and (self.mixing or sum(map(bool, counts)) < 2):
                    risk = math.prod((1 - Fraction(kind[0])) ** n for kind, n in zip(kinds, counts, strict=True))
                    own.append(
                        (*(sum(kind[i] * n for kind, n in zip(kinds, counts, strict=True)) for i in (1, 2)), risk)
                    )
            self.options.append(own)
        table = pd.DataFrame(
            rows, columns=["stage", "reliability", "cost", "weight", "min_units", "max_units", "fed_by"]
        )
        self.table, self.text = table if seed % 2 else table.drop(columns="fed_by"), text
        self.system = sw.read_system(self.table, structure=text, mixing=self.mixing)

    def every_design(self):
        """Cost, weight and reliability of each design that can work."""
        states = itertools.product((False, True), repeat=len(self.names))
        found = [(0, 0, [Fraction(self.works(set(itertools.compress(self.names, state)))) for state in states])]
        for own in self.options:
            half = len(found[0][2]) // 2
            found = [
                (cost + c, weight + w, [q * a + (1 - q) * b for a, b in zip(table[:half], table[half:], strict=True)])
                for cost, weight, table in found
                for c, w, q in own
            ]
        return [(cost, weight, table[0]) for cost, weight, table in found if table[0]]


def loss(reliability):
    return -math.log1p(-float(1 - reliability)) if reliability > 0.5 else -math.log(reliability)


def undominated(points):
    kept = []
    for *use, lost in sorted(points):
        if not any(all(map(int.__le__, other[:-1], use)) and other[-1] <= lost * (1 + 1e-12) for other in kept):
            kept.append((*use, lost))
    return kept


@pytest.fixture(params=["as tuned", "pruned and folded"])
def tuning(request, monkeypatch):
    """Small systems would never reach the ways that large ones take."""
    if request.param != "as tuned":
        for module, name in ((sweeping, "_FEW"), (partials, "_WORTH_SIFTING"), (merging, "_BY_WINDOWS")):
            monkeypatch.setattr(module, name, 0)
        monkeypatch.setattr(folding, "_LISTED_NETWORK", 2)


@pytest.mark.parametrize("first", [0, 1000])
def test_optima_and_frontiers_against_brute_force(tuning, first):
    for seed in range(first, first + 30):
        case = Case(seed, 7 if seed % 5 == 0 else 5)
        designs = [(cost, weight, loss(reliability)) for cost, weight, reliability in case.every_design()]
        for _ in range(3):
            cost, weight, lost = case.rng.choice(designs)
            budget = case.rng.choice([{"cost": cost}, {"cost": cost, "weight": weight}, {"weight": weight}])
            allowed = [d for d in designs if d[0] <= budget.get("cost", 999) and d[1] <= budget.get("weight", 999)]
            least = min(d[2] for d in allowed)
            best = sw.solve(case.system, budget=budget)
            assert (best.proven_optimal, best.loss) == (True, pytest.approx(least, rel=1e-11, abs=0)), seed
            assert best.usage["cost"] == min(d[0] for d in allowed if d[2] <= least * (1 + 1e-12)), seed
            budget.pop("cost", None)
            wanted = min(
                (d[0], d[2]) for d in designs if d[2] <= lost * (1 + 1e-9) and d[1] <= budget.get("weight", 999)
            )
            best = sw.solve(case.system, target=target_of(lost * (1 + 1e-9)), budget=budget)
            assert (best.usage["cost"], best.loss) == pytest.approx(wanted, rel=1e-11, abs=0), seed
        one = sw.read_system(case.table.drop(columns="weight"), structure=case.text, mixing=case.mixing)
        for system, points in ((case.system, designs), (one, [(d[0], d[2]) for d in designs])):
            found = sorted((*map(int, design.usage.values()), design.loss) for design in sw.frontier(system))
            assert found == [pytest.approx(point, rel=1e-11, abs=0) for point in undominated(points)], seed


def test_importance_and_cut_sets_against_every_state():
    for seed in range(80):
        case = Case(seed, 7)
        design = sw.solve(case.system, budget=sum(case.rng.choice(own)[0] for own in case.options) + 12)
        risks = {stage.name: Fraction(stage.unreliability) for stage in design.stages}
        built = {name for name, units in design.units.items() if units}
        sets = [set(each) for size in range(len(built) + 1) for each in itertools.combinations(sorted(built), size)]
        cuts = [
            down for down in sets if not case.works(built - down) and all(case.works(built - down | {x}) for x in down)
        ]
        found = design.cut_sets()
        assert sorted(found["stages"]) == sorted(tuple(sorted(cut)) for cut in cuts), seed
        assert found["probability"].round(25).diff().fillna(0).max() <= 1e-9 * found["probability"].max()
        assert set(design.single_points) == {x for cut in cuts for x in cut if len(cut) == design.units[x] == 1}
        for name in case.names:
            others = [down for down in sets if name not in down]
            decides = (
                down for down in others if case.works(built - down | {name}) != case.works(built - down - {name})
            )
            chance = sum(math.prod(risks[x] if x in down else 1 - risks[x] for x in built - {name}) for down in decides)
            assert design.importance[name] == pytest.approx(float(chance), rel=1e-6, abs=1e-15), seed
        assert sum(stage.share for stage in design.stages) == pytest.approx(1)


BRIDGE = pd.DataFrame(
    {"stage": list("ABCDE"), "mtbf": 1000, "cost": [2, 3, 3, 2, 1], "fed_by": ["", "", "A; E", "B; E", "A; B"]}
)


def test_the_mean_life_of_a_bridge_is_the_textbooks():
    assert sw.evaluate(sw.read_system(BRIDGE)).mean_life == pytest.approx(1000 * 49 / 60, rel=1e-9)


def test_unbounded_stages_reach_twelve_nines_as_a_wide_bound_does():
    table = BRIDGE.drop(columns="mtbf").assign(reliability=["0.999", "0.99", "0.995", "0.9999", "0.9"])
    free, wide = sw.read_system(table), sw.read_system(table.assign(max_units=7))
    best = sw.solve(free, target="0.999999999999")
    p = [[1 - (1 - Fraction(r)) ** n for n in range(1, 6)] for r in table["reliability"]]
    costs = [
        sum(map(math.prod, zip(table["cost"], [n + 1 for n in units], strict=True)))
        for units in itertools.product(range(5), repeat=5)
        for a, b, c, d, e in [[own[n] for own, n in zip(p, units, strict=True)]]
        if 1 - e * (a + b - a * b) * (c + d - c * d) - (1 - e) * (a * c + b * d - a * b * c * d) <= Fraction(1, 10**12)
    ]
    assert (best.usage["cost"], best.proven_optimal) == (min(costs), True)
    ranges = [sw.frontier(system, budget=best.usage).unreliability.tolist() for system in (free, wide)]
    assert ranges[0] == pytest.approx(ranges[1], rel=1e-11, abs=0)


def test_a_search_that_cannot_finish_gives_a_true_bound(monkeypatch):
    table = pd.concat([BRIDGE.drop(columns="fed_by"), pd.DataFrame([{"stage": "F", "mtbf": 900, "cost": 4}])])
    system = sw.read_system(
        table, mission_time=500, structure="(A and C) or (B and D) or (A and E and D) or (B and E and C)"
    )
    exact = sw.solve(system, budget=60)
    monkeypatch.setattr(sweeping, "_MOST_KEPT", 30)
    monkeypatch.setattr(sweeping, "_FEW", 0)
    monkeypatch.setattr(listing, "_THINNED", 12)
    rough = sw.solve(system, budget=60)
    assert not rough.proven_optimal and rough.usage["cost"] <= 60
    assert 0 < rough.bound <= exact.unreliability <= rough.unreliability


@pytest.mark.parametrize("question", [{"budget": 40}, {"target": 0.999}])
def test_a_search_that_is_out_of_time_gives_a_true_bound(question):
    system = sw.read_system(BRIDGE, mission_time=500)
    exact, rushed = sw.solve(system, **question), sw.solve(system, **question, time_limit=1e-9)
    value = exact.unreliability if "budget" in question else exact.usage["cost"]
    assert not rushed.proven_optimal and value / 5 < rushed.bound <= value and 0 <= rushed.gap < 1


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ({"budget": 4}, "least cost needed is 5"),
        ({"target": 0.99}, "highest reliability within reach is 0.8"),
        ({"target": 0.7, "budget": 5}, "A cost budget of 8 would be enough"),
    ],
)
def test_a_network_with_no_design_says_what_would_help(question, words):
    table = pd.DataFrame({"stage": list("abc"), "reliability": [0.5, 0.6, 0.9], "cost": [3, 3, 2], "min_units": 0})
    system = sw.read_system(table.assign(max_units=[1, 1, 9], reliability=[0.5, 0.6, 0.99]), structure="a or b")
    with pytest.raises(sw.InfeasibleError, match=words):
        sw.solve(system, **question)


def test_what_holds_only_in_series_says_so():
    system = sw.read_system(BRIDGE, mission_time=100)
    for work in (
        lambda: sw.solve(system, budget=20, method="kettelle"),
        lambda: sw.classic.ideal_line(system),
        lambda: sw.classic.dominating_sequences(system, min_reliability=0.9, budget={"cost": 20}),
        lambda: sw.classic.sensitivity_table(system, min_reliability=0.9, max_reliability=0.99),
        lambda: sw.classic.summed_unavailability(system, min_reliability=0.9, budget=20),
    ):
        with pytest.raises(sw.InputError, match="only for stages in series"):
            work()


def test_what_if_work_follows_the_structure():
    table = pd.DataFrame({"stage": list("abc"), "reliability": 0.9, "cost": [1, 5, 1], "min_units": [1, 0, 1]})
    system = sw.read_system(table, structure="a or b")
    found = sw.whatif.assess(system, {"a": 1, "b": 1, "c": 1})
    assert found.design.reliability == pytest.approx(0.99 * 0.9)
    assert found.same_reliability.after.units == {"a": 2, "b": 0, "c": 1}
    assert sw.whatif.assess(system, {"a": 1, "b": 0, "c": 1}).design.reliability == pytest.approx(0.81)
    assert sw.solve(system.with_locks({"b": 0, "a": 1}), budget=20).units["b"] == 0
    sure = sw.whatif.uncertainty(system.with_locks({"b": 1}), budget={"cost": 7}, error_factor=1, samples=3)
    assert sure.interval == pytest.approx((0.891, 0.891))
