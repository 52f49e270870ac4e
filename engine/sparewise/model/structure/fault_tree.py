"""A fault tree as it was given. Its gates speak of failures, so its AND is a structure's `or`."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

AND, OR, AT_LEAST, NOT, XOR, NAND, NOR = KINDS = "and", "or", "atleast", "not", "xor", "nand", "nor"


class TreeGate(NamedTuple):
    """An AND with no input has always occurred, and an OR with none never does. Those are the house events."""

    name: str
    kind: str
    inputs: tuple[int, ...]  #: stages, and gates by their number in the tree
    k: int = 0  #: of an `AT_LEAST`, how many inputs must occur
    label: str = ""  #: its description, if the file gives one


@dataclass(frozen=True, eq=False)
class FaultTree:
    """Numbers below `events` are stages, and the gates follow, each after its inputs. The last is the top."""

    events: int
    gates: tuple[TreeGate, ...]

    @property
    def top(self) -> int:
        return self.events + len(self.gates) - 1

    def gate(self, number: int) -> TreeGate:
        return self.gates[number - self.events]

    @cached_property
    def negations(self) -> tuple[str, ...]:
        """The gates through which a failure may mend the system, so that more units are not always better."""
        return tuple(gate.name for gate in self.gates if gate.kind in (NOT, XOR, NAND, NOR))
