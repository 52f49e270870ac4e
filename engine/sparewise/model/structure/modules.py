"""From gates to blocks. A *module* is a gate whose stages appear nowhere else; it can stand in for all of them."""

from collections import Counter
from functools import lru_cache
from itertools import chain

import numpy as np

from sparewise.model.structure.blocks import NETWORK, SERIES, STAGE, Block, sensitivity
from sparewise.model.structure.compiling import FEW_BLOCKS, compiled
from sparewise.model.structure.diagram import FAILED, WORKS, Diagram
from sparewise.model.structure.gates import ALWAYS, Gates
from sparewise.model.structure.simplifying import simplified
from sparewise.support import limits
from sparewise.support.watch import checkpoint

_WORTH_SIMPLIFYING = 30  # blocks of a network
_WORTH_KEEPING = 0.9  # of those blocks, left after simplifying
_NEVER_FAILS, _NEVER_WORKS = Diagram.constant(WORKS), Diagram.constant(FAILED)


def decomposed(gates: Gates, top: int) -> Block:
    """The whole system. A stage that `top` does not reach is bought, but never fails it."""
    gates.room = 4
    if top < 0:
        block = Block(NETWORK, (Block(STAGE, stage=0),), diagram=_NEVER_FAILS if top == ALWAYS else _NEVER_WORKS)
    else:
        block = _block(gates, top, 0)
    idle = sorted(set(range(gates.stages)) - set(block.stages))
    beside = [Block(NETWORK, (Block(STAGE, stage=stage),), diagram=_NEVER_FAILS) for stage in idle]
    return Block(SERIES, (*block.in_series, *beside)) if idle else block


def _block(gates: Gates, top: int, depth: int, is_simple: bool = False) -> Block:
    """Whatever is nested too deeply is one network, so that no walk over the blocks runs out of stack."""
    if top < gates.stages:
        return Block(STAGE, stage=top)
    checkpoint()
    kind = gates[top].kind
    groups = [] if kind in ("voting", "negation") or depth >= limits.NESTING else _independent(gates, top)
    if len(groups) < 2:
        return _network(gates, top, depth, is_simple)
    join = gates.all_of if kind == SERIES else gates.any_of
    return Block(kind, tuple(_block(gates, join(group), depth + 1, is_simple) for group in groups))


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
    made: dict[int, int] = {}
    for number in inner:
        kind, inputs = gates[number].kind, []
        if kind == "negation":
            made[number] = gates.negation(made.get(only := gates[number].inputs[0], only))
            continue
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


def _over_modules(gates: Gates, top: int) -> tuple[int, list[int]]:
    """The gate regrouped, and the largest modules below it, in the order of first mention."""
    modules = _modules(gates, top := _regrouped(gates, top))
    return top, [number for number in gates.below(top, modules) if number in modules]


def _network(gates: Gates, top: int, depth: int, is_simple: bool) -> Block:
    """Rewriting that frees few blocks is not kept: it only blurs the given gates, from which the orders are guessed."""
    if depth < limits.NESTING:
        top, mentioned = _over_modules(gates, top)
    else:
        mentioned = [number for number in gates.below(top) if number < gates.stages]
    if top < gates.stages:  # as a gate over one stage twice is
        return Block(STAGE, stage=top)
    if len(mentioned) > _WORTH_SIMPLIFYING and not is_simple:
        simpler, is_simple = simplified(gates, top), True
        if simpler >= gates.stages and len(_over_modules(gates, simpler)[1]) < _WORTH_KEEPING * len(mentioned):
            return _block(gates, simpler, depth, is_simple)
    order, diagram = compiled(gates, top, mentioned)
    if len(order) <= FEW_BLOCKS:  # a search is shortest if it settles the most important blocks first
        order, diagram = compiled(gates, top, [order[level] for level in _by_importance(diagram)])
    return Block(NETWORK, tuple(_block(gates, number, depth + 1, is_simple) for number in order), diagram=diagram)


@lru_cache(32)
def _by_importance(diagram: Diagram) -> tuple[int, ...]:
    trial = Block(NETWORK, tuple(Block(STAGE, stage=level) for level in range(len(diagram))), diagram=diagram)
    importance = sensitivity(trial, np.full(len(diagram), 0.3)).importance.round(12)
    return tuple(np.argsort(-importance, kind="stable").tolist())
