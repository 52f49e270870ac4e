"""Orders of the blocks for a decision diagram. One can make it a thousand times smaller than another."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

_MOST_WEIGHINGS = 5_000_000  # blocks times inputs


class Shape(NamedTuple):
    """Gates over the numbers below `blocks`, as k and inputs, each after its inputs. The last is the top."""

    blocks: int
    gates: tuple[tuple[int, tuple[int, ...]], ...]

    @property
    def top(self) -> int:
        return self.blocks + len(self.gates) - 1

    def inputs(self, number: int) -> tuple[int, ...]:
        return self.gates[number - self.blocks][1]


def of_a_network(shape: Shape) -> Iterator[tuple[int, ...]]:
    """As numbered; by the longest way from the top, which in a ladder is the rung; and by first mention."""
    yield tuple(range(shape.blocks))
    depths = [0] * (shape.top + 1)
    for number in range(shape.top, shape.blocks - 1, -1):
        for each in shape.inputs(number):
            depths[each] = max(depths[each], depths[number] + 1)
    mentioned = _depth_first(shape, lambda _: ())
    yield tuple(sorted(mentioned, key=depths.__getitem__))
    yield mentioned


def of_a_tree(shape: Shape) -> Iterator[tuple[int, ...]]:
    """The most promising comes first. The others are walks from the top that differ in which input they take first."""
    users, weights = Counter(each for _, inputs in shape.gates for each in inputs), [1.0] * shape.blocks
    if shape.blocks * users.total() <= _MOST_WEIGHINGS:
        yield _weightiest_first(shape)
    for _, inputs in shape.gates:
        weights.append(sum(weights[each] for each in inputs))
    yield _depth_first(shape, lambda each: (-weights[each],))
    yield _nearest_first(shape)
    yield _depth_first(shape, lambda each: (-users[each], -weights[each]))
    flow = _flow(shape, [inputs for _, inputs in shape.gates])
    yield _depth_first(shape, lambda each: (-flow[each],))


def _flow(shape: Shape, inputs_of: Sequence[Sequence[int]]) -> list[float]:
    """The top has a weight of 1, and each gate shares its own evenly among its inputs."""
    flow = [0.0] * shape.top + [1.0]
    for number, inputs in zip(range(shape.top, -1, -1), reversed(inputs_of), strict=False):
        if inputs:
            share = flow[number] / len(inputs)
            for each in inputs:
                flow[each] += share
    return flow


def _weightiest_first(shape: Shape) -> tuple[int, ...]:
    """Dynamic weights: place the block with the most flow, take it out of its gates, and weigh again."""
    inputs_of, users = [list(inputs) for _, inputs in shape.gates], [list[int]() for _ in range(shape.top + 1)]
    for gate, inputs in enumerate(inputs_of):
        for each in inputs:
            users[each].append(gate)
    order, left = [], list(range(shape.blocks))
    while left:
        order.append(max(left, key=_flow(shape, inputs_of).__getitem__))
        left.remove(order[-1])
        for number in (gone := order[-1:]):
            for gate in users[number]:
                inputs_of[gate].remove(number)
                gone += [] if inputs_of[gate] else [shape.blocks + gate]
    return tuple(order)


def _depth_first(shape: Shape, rank: Callable[[int], tuple[float, ...]]) -> tuple[int, ...]:
    seen: dict[int, None] = {}
    stack = [shape.top]
    while stack:
        if (number := stack.pop()) not in seen:
            seen[number] = None
            stack += sorted(shape.inputs(number), key=rank)[::-1] if number >= shape.blocks else ()
    return tuple(number for number in seen if number < shape.blocks)


def _nearest_first(shape: Shape) -> tuple[int, ...]:
    """Always into the input that has the fewest blocks still to place."""
    below = [1 << block for block in range(shape.blocks)]
    for _, inputs in shape.gates:
        below.append(0)
        for each in inputs:
            below[-1] |= below[each]
    order, left, stack = [], below[-1], [[shape.top]]
    while stack:
        stack[-1] = [each for each in stack[-1] if below[each] & left]
        if blocks := [each for each in dict.fromkeys(stack[-1]) if each < shape.blocks]:
            order += blocks
            left -= sum(below[each] for each in blocks)
        elif stack[-1]:
            stack.append(list(shape.inputs(min(stack[-1], key=lambda each: (below[each] & left).bit_count()))))
        else:
            stack.pop()
    return tuple(order)
