"""Rewriting gates so that fewer of them share inputs. Each rule keeps the function, and can shrink its diagram."""

from collections import Counter
from itertools import chain

from sparewise.model.structure.gates import ALWAYS, NEVER, Gates
from sparewise.support.watch import checkpoint

_DUAL = {"series": "parallel", "parallel": "series"}
_ROUNDS = 2
_MOST_INPUTS = 20_000  # of all the gates; the rules take more than linear time


def simplified(gates: Gates, top: int) -> int:
    """The same function, which may turn out to be a constant or to need fewer stages."""
    if sum(len(gates[number].inputs) for number in _inner(gates, top)) > _MOST_INPUTS:
        return top
    for rule in (_flattened, _in_context, _factored, _twinned) * _ROUNDS:
        checkpoint()
        top = rule(gates, _inner(gates, top)) if top >= gates.stages else top
    return top


def _inner(gates: Gates, top: int) -> list[int]:
    """The gates that the top reaches, each after its inputs."""
    return sorted(number for number in gates.below(top) if number >= gates.stages)


def _flattened(gates: Gates, numbers: list[int]) -> int:
    """a and (b and c) is one gate, unless the bracket is used elsewhere."""
    users, made = Counter(chain.from_iterable(gates[number].inputs for number in numbers)), dict[int, int]()
    for number in numbers:
        gate, inputs = gates[number], list[int]()
        for old in gate.inputs:
            new = made.get(old, old)
            alike = new >= gates.stages and users[old] == 1 and gate.kind in _DUAL and gates[new].kind == gate.kind
            inputs += gates[new].inputs if alike and len(gates[new].inputs) < 100 else [new]
        made[number] = gates.like(gate, inputs)
    return made[numbers[-1]]


def _in_context(gates: Gates, numbers: list[int]) -> int:
    """An input of a series may be taken to work within the other inputs, and one of a parallel gate to have failed."""
    known = {numbers[-1]: (0, 0)}  # as bits: what is taken to work, and to have failed, on every way to a gate
    for number in (number for number in reversed(numbers) if number in known):
        (working, failed), gate = known[number], gates[number]
        settled, kind = working | failed, gate.kind
        live = {each for each in gate.inputs if not settled >> each & 1}
        own = sum(1 << each for each in live)
        working, failed = working | own * (kind == "series"), failed | own * (kind == "parallel")
        for each in (each for each in live if each >= gates.stages):
            before = known.get(each, (working, failed))
            known[each] = before[0] & working, before[1] & failed
    made: dict[int, int] = {}
    for number in sorted(known):
        (working, failed), gate = known[number], gates[number]
        inputs = [ALWAYS if working >> x & 1 else NEVER if failed >> x & 1 else made.get(x, x) for x in gate.inputs]
        made[number] = gates.like(gate, inputs)
    return made[numbers[-1]]


def _factored(gates: Gates, numbers: list[int]) -> int:
    """(a and b) or (a and c) is a and (b or c), and the same the other way round."""
    users, made = Counter(chain.from_iterable(gates[number].inputs for number in numbers)), dict[int, int]()
    for number in numbers:
        gate = gates[number]
        inputs, dual = [made.get(each, each) for each in gate.inputs], _DUAL.get(gate.kind)
        outer, within = (gates.any_of, gates.all_of) if gate.k == 1 else (gates.all_of, gates.any_of)
        terms = {
            new: gates[new].inputs
            for old, new in zip(gate.inputs, inputs, strict=True)
            if new >= gates.stages and users[old] == 1 and gates[new].kind == dual
        }
        while len(terms) > 1:
            checkpoint()
            commonest, count = Counter(chain.from_iterable(map(set, terms.values()))).most_common(1)[0]
            if count < 2:
                break
            having = {term: terms.pop(term) for term in list(terms) if commonest in terms[term]}
            common = set.intersection(*map(set, having.values()))
            rest = outer(within(each for each in own if each not in common) for own in having.values())
            joined = within([*sorted(common), rest])
            inputs = [joined if each in having else each for each in inputs]
        made[number] = gates.like(gate, inputs)
    return made[numbers[-1]]


def _twinned(gates: Gates, numbers: list[int]) -> int:
    """Inputs that always stand together, in series or always in parallel, become one gate."""
    users: dict[int, list[int]] = {}
    for number in numbers:
        for each in gates[number].inputs:
            users.setdefault(each, []).append(number)
    twins: dict[tuple[int, ...], list[int]] = {}
    for each, own in users.items():
        if len(own) > 1 and {gates[user].kind for user in own} in ({"series"}, {"parallel"}):
            twins.setdefault(tuple(own), []).append(each)
    met_first: dict[int, list[list[int]]] = {}
    for (first, *_), together in twins.items():
        met_first.setdefault(first, []).append(together)
    made: dict[int, int] = {}
    for number in numbers:
        gate = gates[number]
        for together in met_first.get(number, ()):
            made |= dict.fromkeys(together, gates.like(gate, [made.get(each, each) for each in together]))
        made[number] = gates.like(gate, [made.get(each, each) for each in gate.inputs])
    return made[numbers[-1]]
