"""From gates to blocks. A *module* is a gate whose stages appear nowhere else; it can stand in for all of them."""

from collections import Counter
from contextlib import suppress
from functools import lru_cache
from itertools import chain

import numpy as np

from sparewise.model.structure.blocks import NETWORK, SERIES, STAGE, Block, sensitivity
from sparewise.model.structure.diagram import STEPS, WORKS, Diagram, Nodes, compiled, too_large
from sparewise.model.structure.gates import Gates
from sparewise.support import limits
from sparewise.support.errors import LimitError
from sparewise.support.watch import checkpoint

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
    """Those below `top`, which are the gates through which every path to their stages leads.

    By Dutuit and Rauzy's rule: a walk meets all that is below a module only between entering it and leaving it.
    """
    entered, left, last_met = {top: 0}, dict[int, int](), dict[int, int]()
    stack, clock = [(top, iter(gates[top].inputs if top >= gates.stages else ()))], 0
    while stack:
        clock += 1
        for each in stack[-1][1]:
            last_met[each] = clock
            if each not in entered:
                entered[each] = clock
                stack.append((each, iter(gates[each].inputs if each >= gates.stages else ())))
                break
        else:
            left[stack.pop()[0]] = clock
    found, first_met = {number for number in last_met if number < gates.stages}, dict(entered)
    for number in sorted(last_met.keys() - found):
        first = min(map(first_met.__getitem__, gates[number].inputs))
        last = max(map(last_met.__getitem__, gates[number].inputs))
        if entered[number] < first and last <= left[number]:
            found.add(number)
        first_met[number], last_met[number] = min(first, entered[number]), max(last, last_met[number])
    return found


def _regrouped(gates: Gates, top: int) -> int:
    """The same gate, in which modules that stand only in one series or parallel gate are joined into one."""
    modules = _modules(gates, top)
    inner = sorted(set(gates.below(top, modules)) - modules)
    users = Counter(chain.from_iterable(gates[number].inputs for number in inner))
    _check_size(sum(users[number] > 1 for number in modules))  # these stay apart, and need not wait for the rest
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
    _check_size(len(mentioned))
    order, diagram = _ordered(gates, top, mentioned)
    return Block(NETWORK, tuple(_block(gates, number, depth + 1) for number in order), diagram=diagram)


def _check_size(blocks: int) -> None:
    if blocks > limits.NETWORK_BLOCKS:
        raise LimitError(
            f"At least {blocks:,} blocks of the structure do not reduce to series and parallel groups; "
            f"the limit is {limits.NETWORK_BLOCKS} in one network or vote."
        )


def _ordered(gates: Gates, top: int, mentioned: list[int]) -> tuple[list[int], Diagram]:
    """A search is shortest if it settles the most important blocks first."""
    if len(mentioned) <= _ORDERED_BY_IMPORTANCE:
        order = [mentioned[level] for level in _by_importance(compiled(gates, top, mentioned))]
        return order, compiled(gates, top, order)
    found = []
    in_table = sorted(mentioned, key=lambda number: gates.support(number) & -gates.support(number))
    by_depth = sorted(mentioned, key=_depths(gates, top, mentioned).__getitem__)
    for most_steps in STEPS:  # so that a bad order is soon given up where another is good
        for order in map(list, dict.fromkeys(map(tuple, (in_table, by_depth, mentioned)))):
            with suppress(LimitError):
                found.append((order, compiled(gates, top, order, most_steps)))
            checkpoint()  # being out of time is not being too large
        if found:
            return min(found, key=lambda each: each[1].size)
    raise too_large()


@lru_cache(32)
def _by_importance(diagram: Diagram) -> tuple[int, ...]:
    trial = Block(NETWORK, tuple(Block(STAGE, stage=level) for level in range(len(diagram))), diagram=diagram)
    importance = sensitivity(trial, np.full(len(diagram), 0.3)).importance.round(12)
    return tuple(np.argsort(-importance, kind="stable").tolist())


def _depths(gates: Gates, top: int, ends: list[int]) -> dict[int, int]:
    """The longest way from `top` to each end, which in a ladder is its rung."""
    depths, last = {top: 0}, set(ends)
    for number in sorted(set(gates.below(top, ends)) - last, reverse=True):
        for each in gates[number].inputs:
            depths[each] = max(depths.get(each, 0), depths[number] + 1)
    return depths
