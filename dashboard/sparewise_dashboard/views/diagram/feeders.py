"""A network of feeders, cut into pieces that stand in series. Plain series and parallel parts become groups."""

from collections import Counter
from collections.abc import Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

from sparewise.files.parts.structure.rewriting import joined
from sparewise.model.structure.structure import Group

IN, OUT = -1, -2  #: the two ends of a network


class Mesh(NamedTuple):
    """What does not reduce. Its nodes are in the order of flow, and an edge goes from a feeder to what it feeds."""

    nodes: dict[int, Group | int]
    edges: list[tuple[int, int]]


def pieces_of(feeders: Sequence[tuple[int, ...]]) -> list[Group | int | Mesh]:
    before = {stage: set(own or (IN,)) for stage, own in enumerate(feeders)}
    before |= {IN: set(), OUT: set(range(len(feeders))).difference(*feeders)}
    after: dict[int, set[int]] = {node: set() for node in before}
    for node, own in before.items():
        for feeder in own:
            after[feeder].add(node)
    order, looped = _in_flow(before, after)
    nodes: dict[int, Group | int] = {stage: stage for stage in order}
    _reduce(nodes, before, after, looped)
    pieces: list[Group | int | Mesh] = []
    for run in _runs(list(nodes), before, after):
        if len(run) == 1:
            tree = nodes[run[0]]
            pieces += tree.members if isinstance(tree, Group) and tree.k > 1 else [tree]
            continue
        inside = set(run)
        edges = {(feeder if feeder in inside else IN, node) for node in run for feeder in before[node]}
        edges |= {(node, OUT) for node in run if after[node] - inside}
        pieces.append(Mesh({node: nodes[node] for node in run}, sorted(edges)))
    return pieces


def _in_flow(before: dict[int, set[int]], after: dict[int, set[int]]) -> tuple[list[int], set[int]]:
    """The stages, each after its feeders or, in a loop, by its distance from a source; and those in loops."""
    from scipy.sparse import coo_array, csgraph

    count = len(before) - 2
    ends = [(feeder, stage) for stage in range(count) for feeder in before[stage] - {IN}]
    links = coo_array(([1] * len(ends), ([a for a, _ in ends], [b for _, b in ends])), shape=(count, count))
    loop = csgraph.connected_components(links, connection="strong")[1].tolist()
    members: dict[int, list[int]] = {}
    reached, seen = [IN], {OUT}
    for node in reached:
        for stage in sorted(after[node] - seen):
            seen.add(stage)
            reached.append(stage)
            members.setdefault(loop[stage], []).append(stage)
    needs = {key: {loop[f] for stage in own for f in before[stage] - {IN}} - {key} for key, own in members.items()}
    order = [stage for key in TopologicalSorter(needs).static_order() for stage in members[key]]
    return order, {stage for stage in order if len(members[loop[stage]]) > 1}


def _reduce(
    nodes: dict[int, Group | int], before: dict[int, set[int]], after: dict[int, set[int]], looped: set[int]
) -> None:
    """Join a node to its only feeder if that feeds nothing else, and to any node with the same neighbours."""
    count = 0
    while count != len(nodes):
        count, twins = len(nodes), dict[tuple[frozenset[int], frozenset[int]], list[int]]()
        for node in [node for node in nodes if node not in looped]:
            feeder = min(before[node])
            if before[node] == {feeder} and feeder != IN and feeder not in looped and after[feeder] == {node}:
                nodes[feeder], after[feeder] = joined(2, [nodes[feeder], nodes.pop(node)]), after[node]
                for fed in after[node]:
                    before[fed] = before[fed] - {node} | {feeder}
        for node in (node for node in nodes if node not in looped):
            twins.setdefault((frozenset(before[node]), frozenset(after[node])), []).append(node)
        for (feeders, feds), same in twins.items():
            kept, *others = sorted(same)
            if others:
                nodes[kept] = joined(1, [nodes[kept], *map(nodes.pop, others)])
                for neighbours in (*(after[each] for each in feeders), *(before[each] for each in feds)):
                    neighbours.difference_update(others)


def _runs(order: list[int], before: dict[int, set[int]], after: dict[int, set[int]]) -> list[list[int]]:
    """Cut wherever every wire meets in one junction: all that feed across the cut feed all that are fed across it."""
    runs: list[list[int]] = [[]]
    passed, crossing, backward = {IN}, {(IN, node) for node in after[IN]}, Counter[int]()
    for node in order:
        runs[-1].append(node)
        passed.add(node)
        crossing -= {(feeder, node) for feeder in before[node]}
        crossing |= {(node, fed) for fed in after[node] - passed}
        backward.update(before[node] - passed)
        del backward[node]
        feeding, fed = {a for a, _ in crossing}, {b for _, b in crossing}
        if not backward and len(crossing) == len(feeding) * len(fed) and feeding <= set(runs[-1]) and OUT not in fed:
            runs.append([])
    return runs
