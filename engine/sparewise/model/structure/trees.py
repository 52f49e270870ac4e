"""From a fault tree, whose gates speak of failures, to blocks, which speak of working."""

from sparewise.model.structure.blocks import Block
from sparewise.model.structure.fault_tree import AND, OR, FaultTree
from sparewise.model.structure.gates import Gates
from sparewise.model.structure.modules import decomposed
from sparewise.support.errors import LimitError


def top_of(tree: FaultTree) -> Block:
    """The whole system, which works while the top event has not occurred."""
    if tree.negations:
        raise LimitError(f"The gate '{tree.negations[0]}' is a negation.")
    gates, made = Gates(tree.events), list(range(tree.events))
    for gate in tree.gates:
        inputs = [made[each] for each in gate.inputs]
        occurring = len(inputs) if gate.kind == AND else 1 if gate.kind == OR else gate.k
        made.append(gates.at_least(len(inputs) - occurring + 1, inputs))
    return decomposed(gates, made[-1])
