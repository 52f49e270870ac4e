"""From gates to blocks. A *module* is a gate whose stages appear nowhere else; it can stand in for all of them."""

from collections import Counter
from contextlib import suppress

import numpy as np

from sparewise.model.structure.blocks import NETWORK, SERIES, STAGE, Block, sensitivity
from sparewise.model.structure.diagram import WORKS, Diagram, Nodes, compiled, too_large
from sparewise.model.structure.gates import Gates
from sparewise.support import limits
from sparewise.support.errors import LimitError

_ORDERED_BY_IMPORTANCE = 12  # blocks; a longer network needs its diagram narrow more than that


def decomposed(gates: Gates, top: int) -> Block:
    """The whole system. A stage that `top` does not reach is bought, but never fails it."""
    support = gates.support(top)
    never_fails = Nodes().levelled(WORKS, 1)
    idle = [
        Block(NETWORK, (Block(STAGE, stage=s),), diagram=never_fails)
        for s in range(gates.stages)
        if not support >> s & 1
    ]
    block = _block(gates, top, 0)
    return Block(SERIES, (*block.in_series, *idle)) if idle else block


def _block(gates: Gates, top: int, depth: int) -> Block:
    if top < gates.stages:
        return Block(STAGE, stage=top)
    if depth > limits.NESTING:
        raise LimitError(f"The structure has groups nested deeper than the limit of {limits.NESTING}.")
    kind = gates[top].kind
    groups = [] if kind == "voting" else _independent(gates, top)
    if len(groups) < 2:
        return _network(gates, top, depth)
    join = gates.all_of if kind == SERIES else gates.any_of
    return Block(kind, tuple(_block(gates, join(group), depth + 1) for group in groups))


def _independent(gates: Gates, top: int) -> list[list[int]]:
    """A series or parallel gate's inputs, and those of its own kind within it, in groups that share no stage."""
    groups, stack = [], [[top]]
    while stack:
        group = stack.pop()
        if len(group) > 1 or group[0] < gates.stages or gates[group[0]].kind != gates[top].kind:
            groups.append(group)
        else:
            stack += reversed(_overlapping(gates, gates[group[0]].inputs))
    return groups


def _overlapping(gates: Gates, inputs: tuple[int, ...]) -> list[list[int]]:
    groups: dict[int, tuple[int, list[int]]] = {}  # by the position of the first member: their stages, and positions
    seen = 0
    for at, number in enumerate(inputs):
        support, members = gates.support(number), [at]
        for first in [first for first, (other, _) in groups.items() if other & support] if seen & support else ():
            other, earlier = groups.pop(first)
            support, members = support | other, earlier + members
        groups[min(members)], seen = (support, members), seen | support
    return [[inputs[at] for at in sorted(groups[first][1])] for first in sorted(groups)]


def _modules(gates: Gates, top: int) -> set[int]:
    """Those below `top`, which are the gates through which every path to their stages leads."""
    order = sorted(gates.below(top), reverse=True)
    guard: dict[int, int] = {}  # the nearest gate on every path to each
    for number in order:
        for each in gates[number].inputs if number >= gates.stages else ():
            one, other = number, guard.get(each, number)
            while one != other:
                one, other = (guard[one], other) if one < other else (one, guard[other])
            guard[each] = one
    guarded = Counter(number for number in order if number < gates.stages)
    for number in reversed(order[1:]):
        guarded[guard[number]] += guarded[number]
    return {number for number in order[1:] if guarded[number] == gates.support(number).bit_count()}


def _regrouped(gates: Gates, top: int) -> int:
    """The same gate, in which modules that stand only in one series or parallel gate are joined into one."""
    modules = _modules(gates, top)
    inner = sorted(set(gates.below(top, modules)) - modules)
    users = Counter(each for number in inner for each in gates[number].inputs)
    made: dict[int, int] = {}
    for number in inner:
        kind, inputs = gates[number].kind, []
        if kind == "voting":
            made[number] = gates.at_least(gates[number].k, [made.get(each, each) for each in gates[number].inputs])
            continue
        stack = list(reversed(gates[number].inputs))
        while stack:
            each = stack.pop()
            if each not in modules and users[each] == 1 and gates[each].kind == kind:
                stack += reversed(gates[each].inputs)
            else:
                inputs.append(each)
        join = gates.all_of if kind == SERIES else gates.any_of
        private = [each for each in inputs if each in modules and users[each] == 1]
        together = dict.fromkeys(private, join(private)) if private else {}
        made[number] = join(together.get(each, made.get(each, each)) for each in inputs)
    return made[top]


def _network(gates: Gates, top: int, depth: int) -> Block:
    top = _regrouped(gates, top)
    modules = _modules(gates, top)
    mentioned = [number for number in gates.below(top, modules) if number in modules]
    if len(mentioned) > limits.NETWORK_BLOCKS:
        raise LimitError(
            f"{len(mentioned):,} blocks of the structure do not reduce to series and parallel groups; "
            f"the limit is {limits.NETWORK_BLOCKS} in one network or vote."
        )
    order, diagram = _ordered(gates, top, mentioned)
    return Block(NETWORK, tuple(_block(gates, number, depth + 1) for number in order), diagram=diagram)


def _ordered(gates: Gates, top: int, mentioned: list[int]) -> tuple[list[int], Diagram]:
    """A search is shortest if it settles the most important blocks first."""
    if len(mentioned) <= _ORDERED_BY_IMPORTANCE:
        levels = tuple(Block(STAGE, stage=level) for level in range(len(mentioned)))
        trial = Block(NETWORK, levels, diagram=compiled(gates, top, mentioned))
        importance = sensitivity(trial, np.full(len(levels), 0.3)).importance.round(12)
        order = [mentioned[level] for level in np.argsort(-importance, kind="stable")]
        return order, compiled(gates, top, order)
    found = []
    in_table = sorted(mentioned, key=lambda number: gates.support(number) & -gates.support(number))
    by_depth = sorted(mentioned, key=_depths(gates, top, mentioned).__getitem__)
    for order in map(list, dict.fromkeys(map(tuple, (in_table, by_depth, mentioned)))):
        with suppress(LimitError):
            found.append((order, compiled(gates, top, order)))
    if not found:
        raise too_large()
    return min(found, key=lambda each: each[1].size)


def _depths(gates: Gates, top: int, ends: list[int]) -> dict[int, int]:
    """The longest way from `top` to each end, which in a ladder is its rung."""
    depths, last = {top: 0}, set(ends)
    for number in sorted(set(gates.below(top, ends)) - last, reverse=True):
        for each in gates[number].inputs:
            depths[each] = max(depths.get(each, 0), depths[number] + 1)
    return depths
