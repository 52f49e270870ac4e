"""Structures that are not chains: `python benchmarks/networks.py [INSTANCES.json]`.

INSTANCES is the benchmark of Feng, Chen, Che and Chu (doi 10.1287/ijoc.2024.0842), which is not ours to ship.
"""

import json
import random
import signal
import statistics
import sys
import time
from itertools import pairwise
from pathlib import Path
from typing import Any

import pandas as pd

import sparewise as sw
from timing import alone, timed

CAP, SAMPLE_EVERY = 8, 26  # seconds for the peer; problems


def table(feeders: dict[str, str], seed: int) -> pd.DataFrame:
    rng = random.Random(seed)
    rows = [(name, round(rng.uniform(0.7, 0.97), 3), rng.randint(10, 100), fed) for name, fed in feeders.items()]
    return pd.DataFrame(rows, columns=["stage", "reliability", "cost", "fed_by"])


def ladder(blocks: int, seed: int = 1) -> pd.DataFrame:
    """Two rails, with a rung between each two steps that either rail can feed."""
    feeders = {"a0": "", "b0": ""}
    for n in range(1, (blocks - 2) // 3 + 1):
        feeders |= {f"r{n}": f"a{n - 1};b{n - 1}", f"a{n}": f"a{n - 1};r{n}", f"b{n}": f"b{n - 1};r{n}"}
    return table(feeders, seed)


def groups(stages: int = 1000, bridges: int = 10, seed: int = 1) -> pd.DataFrame:
    """Single stages, parallel branches of one to three stages, and bridges, end to end."""
    rng, feeders, before = random.Random(seed), dict[str, str](), ""
    while len(feeders) < stages:
        n = len(feeders)
        if bridges and n >= stages - bridges * (stages // 10):
            feeders |= {f"a{n}": before, f"b{n}": before, f"e{n}": f"a{n};b{n}"}
            feeders |= {f"c{n}": f"a{n};e{n}", f"d{n}": f"b{n};e{n}"}
            before, bridges = f"c{n};d{n}", bridges - 1
            continue
        ends = []
        for _ in range(rng.choice([1, 2, 3]) if n < stages - 9 else 1):
            last = before
            for _ in range(rng.randint(1, 3) if n < stages - 9 else 1):
                feeders[name := f"s{len(feeders)}"] = last
                last = name
            ends.append(last)
        before = ";".join(ends)
    return table(feeders, seed)


def proven(parts: pd.DataFrame, times: float | None, target: float | None) -> str:
    budget = None if times is None else round(times * parts["cost"].sum())
    best = sw.solve(sw.read_system(parts), budget=budget, target=target, time_limit=10)
    return f"{best}" + f", gap {best.gap:.2g}" * (not best.proven_optimal)


def published(instance: dict[str, Any], paths: list[list[int]]) -> sw.Design:
    columns = ("reliability", "cost", "weight")
    rows = [
        (f"s{stage}", *part)
        for stage, own in enumerate(zip(*(instance[name] for name in columns), strict=True))
        for part in zip(*own, strict=True)
        if float(part[0])
    ]
    structure = " or ".join(" and ".join(f"s{stage}" for stage in path) for path in paths)
    system = sw.read_system(pd.DataFrame(rows, columns=["stage", *columns]), mixing=True, structure=structure)
    return sw.solve(system, budget=instance["budget"])


def repyability(instance: dict[str, Any], paths: list[list[int]]) -> tuple[float, float | None]:
    """The seconds of its exact search, and the reliability; None if it met the cap or gave up."""
    from repyability import ComponentOption, NonRepairableRBD
    from surpyval import FixedEventProbability

    edges, models = [], {}
    for number, path in enumerate(paths):  # a stage's later appearances are repeats of its first
        nodes = [f"s{stage}" if f"s{stage}" not in models else f"s{stage} on {number}" for stage in path]
        for stage, node in zip(path, nodes, strict=True):
            models[node] = FixedEventProbability.from_params(0.5) if node == f"s{stage}" else f"s{stage}"
        edges += pairwise(["source", *nodes, "sink"])
    costs = {
        f"s{stage}": [
            ComponentOption(f"p{at}", float(p), {"cost": float(cost), "weight": float(weight)})
            for at, (p, cost, weight) in enumerate(zip(*own, strict=True))
            if float(p)
        ]
        for stage, own in enumerate(zip(instance["reliability"], instance["cost"], instance["weight"], strict=True))
    }
    budget, start = {name: float(most) for name, most in instance["budget"].items()}, time.perf_counter()
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.alarm(CAP)
    try:
        reliability = NonRepairableRBD(edges, models).allocate_redundancy(costs, budget=budget, t=1).reliability
    except KeyboardInterrupt:
        reliability = None
    except ValueError as error:
        print(f"RePyability gave up on {instance['name']}: {str(error)[:80]}")
        reliability = None
    signal.alarm(0)
    return time.perf_counter() - start, reliability


def beside_repyability(data: dict[str, Any]) -> None:
    ratios, unfinished = [], 0
    for instance in data["instances"][5::SAMPLE_EVERY]:
        paths = data["paths"][instance["system"]]
        (ours, best), (theirs, reliability) = timed(published, instance, paths, repeats=3), repyability(instance, paths)
        if reliability is not None and reliability > best.reliability * (1 + 1e-9):
            sys.exit(f"{instance['name']}: RePyability reaches {reliability}, against {best}")
        ratios.append(theirs / ours)
        unfinished += reliability is None
    print(
        f"a median of {statistics.median(ratios):.0f} × RePyability on {len(ratios)} of them; it did not finish "
        f"{unfinished} within {CAP} s"
    )


def main(instances: str | None = None) -> None:
    cases = [("1,000 stages in groups, ten bridges", groups())]
    cases.append(("ladder of 20", ladder(20)))
    for name, parts in cases:
        for times, target in ((2, None), (3, None), (None, 0.999)):
            seconds, megabytes, said = alone(proven, parts, times, target)
            asked = f"target {target}" if times is None else f"{times} times the least cost"
            print(f"{name}, {asked}: {seconds:.2f} s, {megabytes:.0f} MB. {said}")
    seconds, megabytes, said = alone(proven, ladder(80), 3, None)
    print(f"ladder of 80, 3 times the least cost: {seconds:.2f} s, {megabytes:.0f} MB. {said}")
    if instances:
        data = json.loads(Path(instances).read_text())
        runs = [timed(published, each, data["paths"][each["system"]]) for each in data["instances"]]
        seconds_each = [seconds for seconds, _ in runs]
        print(
            f"{sum(best.proven_optimal for _, best in runs)} of {len(runs)} published problems proven in "
            f"{sum(seconds_each):.1f} s; median {statistics.median(seconds_each):.3f} s, worst {max(seconds_each):.2f} "
            f"s"
        )
        beside_repyability(data)


if __name__ == "__main__":
    main(*sys.argv[1:])
