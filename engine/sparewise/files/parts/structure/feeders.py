"""A structure as each stage's feeders. A stage delivers if it works and any feeder delivers; loops are allowed.

Whatever every path to a stage passes through is in series with the rest. So the stages are put in a tree of such
*dominators*, and only the stages under one parent are solved together, by Gaussian elimination in which sums are "or"
and products are "and". Stages with the same feeders share a junction, which is how two bridges end to end come apart.
"""

from collections.abc import Sequence

from sparewise.model.structure.gates import ALWAYS, NEVER, Gates

Feeders = Sequence[tuple[int, ...]]


def unreached(feeders: Feeders) -> list[int]:
    """The stages that no source reaches."""
    reached = set(_walk([own or (len(feeders),) for own in feeders] + [()], len(feeders)))
    return [stage for stage in range(len(feeders)) if stage not in reached]


def outputs(feeders: Feeders) -> list[int]:
    """The stages that feed nothing."""
    return sorted(set(range(len(feeders))).difference(*feeders))


def gate_of(feeders: Feeders, gates: Gates) -> int:
    """Every stage must be reached, and there must be an output."""
    source = len(feeders)
    inputs: list[tuple[int, ...]] = [*[()] * len(feeders), ()]  # of the stages, the source and then the junctions
    junctions: dict[tuple[int, ...], int] = {(): source}
    for stage, own in enumerate([*feeders, tuple(outputs(feeders))]):
        if (key := tuple(sorted(own))) not in junctions:
            junctions[key] = len(inputs)
            inputs.append(own)
        if stage < source:
            inputs[stage] = (junctions[key],)
    sink, order = junctions[key], _walk(inputs, source)
    parent = _dominators(inputs, order)
    children: dict[int, list[int]] = {}
    for node in order[1:]:
        children.setdefault(parent[node], []).append(node)
    own_gate: dict[int, int] = {}  # whether a node delivers, given that its parent does

    def climb(node: int, top: int) -> tuple[int, list[int]]:
        """The child of `top` above a node, and the gates of the nodes below that child."""
        chain = []
        while parent[node] != top:
            chain.append(own_gate[node])
            node = parent[node]
        return node, chain[::-1]

    for top in (node for node in reversed(order) if node in children):
        terms: dict[int, dict[int, int]] = {node: {} for node in children[top]}
        for node, sums in terms.items():
            for feeder in inputs[node]:
                sibling, chain = (top, []) if feeder == top else climb(feeder, top)
                sums[sibling] = gates.any_of([sums.get(sibling, NEVER), gates.all_of(chain)])
        own_gate |= _solved(terms, top, gates, source)
    first, chain = climb(sink, source)
    return gates.all_of([own_gate[first], *chain])


def _solved(terms: dict[int, dict[int, int]], top: int, gates: Gates, stages: int) -> dict[int, int]:
    """Each node delivers if it works and, for some other, that delivers and their term holds. `top` delivers."""

    def works(node: int) -> int:
        return node if node < stages else ALWAYS

    def fed(node: int) -> int:
        return gates.any_of(gates.all_of([solved[other], term]) for other, term in terms[node].items())

    solved, waiting = {top: ALWAYS}, []
    users: dict[int, list[int]] = {}
    for node, sums in terms.items():
        for other in sums:
            users.setdefault(other, []).append(node)
    for node, sums in terms.items():
        sums.pop(node, None)  # a loop back to itself adds nothing
        if solved.keys() >= sums.keys():
            solved[node] = gates.all_of([fed(node), works(node)])
            continue
        waiting.append(node)
        for user in (
            user for user in users.get(node, ()) if user not in solved and user not in waiting and node in terms[user]
        ):
            through = terms[user].pop(node)
            for other, term in sums.items():
                way = gates.all_of([term, works(node), through])
                terms[user][other] = gates.any_of([terms[user].get(other, NEVER), way])
                users.setdefault(other, []).append(user)
    for node in reversed(waiting):
        solved[node] = gates.all_of([fed(node), works(node)])
    del solved[top]
    return solved


def _walk(inputs: Feeders, source: int) -> list[int]:
    """The nodes that the source reaches, each before those that it feeds, loops aside."""
    onward: list[list[int]] = [[] for _ in inputs]
    for node, own in enumerate(inputs):
        for feeder in own:
            onward[feeder].append(node)
    finished, seen, stack = [], {source}, [source]
    while stack:
        if not onward[stack[-1]]:
            finished.append(stack.pop())
        elif (node := onward[stack[-1]].pop()) not in seen:
            seen.add(node)
            stack.append(node)
    return finished[::-1]


def _dominators(inputs: Feeders, order: list[int]) -> dict[int, int]:
    """The last node on every path to each node, by the iteration of Cooper, Harvey and Kennedy."""
    rank, parent = {node: at for at, node in enumerate(order)}, {order[0]: order[0]}
    changed = True
    while changed:
        changed = False
        for node in order[1:]:
            known = (feeder for feeder in inputs[node] if feeder in parent)
            common, *others = sorted(known, key=rank.__getitem__, reverse=True)  # so that each chain is climbed once
            for other in others:
                while common != other:
                    common, other = (parent[common], other) if rank[common] > rank[other] else (common, parent[other])
            changed, parent[node] = changed or parent.get(node) != common, common
    return parent
