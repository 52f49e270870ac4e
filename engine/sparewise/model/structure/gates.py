"""A structure as gates that work while k of their inputs do. Equal gates are one, so a shared stage stays shared."""

from collections.abc import Iterable
from typing import NamedTuple

from sparewise.support import limits
from sparewise.support.errors import LimitError

ALWAYS, NEVER = -1, -2


class Gate(NamedTuple):
    k: int  #: 0 for a negation, which works while its one input does not
    inputs: tuple[int, ...]

    @property
    def kind(self) -> str:
        if not self.k:
            return "negation"
        return "series" if self.k == len(self.inputs) else "parallel" if self.k == 1 else "voting"


class Gates:
    """Numbers below `stages` are the stages themselves. A gate's number is above those of its inputs."""

    def __init__(self, stages: int) -> None:
        self.stages = stages
        self._gates: list[Gate] = []
        self._numbers: dict[tuple[int, tuple[int, ...]], int] = {}
        self._supports: list[int] = []
        self._links = 0
        self.room = 1  #: as a multiple of the limits, which hold for gates as given and not for their rewriting

    def __getitem__(self, number: int) -> Gate:
        return self._gates[number - self.stages]

    def support(self, number: int) -> int:
        """The stages below a gate, as bits."""
        return 0 if number < 0 else 1 << number if number < self.stages else self._supports[number - self.stages]

    def all_of(self, inputs: Iterable[int]) -> int:
        distinct = list(dict.fromkeys(inputs))
        return self.at_least(len(distinct), distinct)

    def any_of(self, inputs: Iterable[int]) -> int:
        return self.at_least(1, list(dict.fromkeys(inputs)))

    def at_least(self, k: int, inputs: list[int]) -> int:
        k, inputs = k - inputs.count(ALWAYS), [each for each in inputs if each >= 0]
        if not 0 < k <= len(inputs):
            return ALWAYS if k <= 0 else NEVER
        if len(inputs) == 1:
            return inputs[0]
        return self._number(k, inputs)

    def negation(self, number: int) -> int:
        if number < 0:
            return NEVER if number == ALWAYS else ALWAYS
        return self[number].inputs[0] if number >= self.stages and not self[number].k else self._number(0, [number])

    def like(self, gate: Gate, inputs: list[int]) -> int:
        """A gate of the same kind, with other inputs."""
        if (kind := gate.kind) == "negation":
            return self.negation(inputs[0])
        return (
            self.at_least(gate.k, inputs) if kind == "voting" else (self.any_of if gate.k == 1 else self.all_of)(inputs)
        )

    def _number(self, k: int, inputs: list[int]) -> int:
        if (key := (k, tuple(sorted(inputs)))) not in self._numbers:
            self._links += len(inputs)
            if len(self._gates) >= limits.GATES * self.room or self._links > limits.GATE_INPUTS * self.room:
                raise LimitError(
                    f"The structure is too tangled: it takes more than the limit of {limits.GATES:,} gates, or of "
                    f"{limits.GATE_INPUTS:,} inputs to them."
                )
            self._numbers[key], support = self.stages + len(self._gates), 0
            for each in inputs:
                support |= self.support(each)
            self._gates.append(Gate(k, tuple(inputs)))
            self._supports.append(support)
        return self._numbers[key]

    def below(self, top: int, ends: Iterable[int] = ()) -> list[int]:
        """The gates and stages that `top` reaches, in the order of first mention, going no further than the `ends`."""
        seen: dict[int, None] = {}
        stack, ends = [top], set(ends)
        while stack:
            if (number := stack.pop()) not in seen:
                seen[number] = None
                stack += reversed(self[number].inputs) if number >= self.stages and number not in ends else ()
        return list(seen)
