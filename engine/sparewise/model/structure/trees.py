"""From a fault tree, whose gates speak of failures, to blocks, which speak of working."""

from sparewise.model.structure.blocks import Block
from sparewise.model.structure.fault_tree import AND, AT_LEAST, NAND, NOR, NOT, XOR, FaultTree, TreeGate
from sparewise.model.structure.gates import ALWAYS, Gates
from sparewise.model.structure.modules import decomposed


def top_of(tree: FaultTree) -> Block:
    """The whole system, which works while the top event has not occurred."""
    gates, made = Gates(tree.events), list(range(tree.events))
    for gate in tree.gates:
        made.append(_not_occurring(gates, gate, [made[each] for each in gate.inputs]))
    return decomposed(gates, made[-1])


def _not_occurring(gates: Gates, gate: TreeGate, inputs: list[int]) -> int:
    if gate.kind == XOR:  # it occurs with an odd number of its inputs
        even = ALWAYS
        for each in inputs:
            neither = gates.all_of([gates.negation(even), gates.negation(each)])
            even = gates.any_of([gates.all_of([even, each]), neither])
        return even
    if gate.kind == AT_LEAST:
        return gates.at_least(len(inputs) - gate.k + 1, inputs)
    plain = gates.any_of(inputs) if gate.kind in (AND, NAND) else gates.all_of(inputs)
    return gates.negation(plain) if gate.kind in (NOT, NAND, NOR) else plain
