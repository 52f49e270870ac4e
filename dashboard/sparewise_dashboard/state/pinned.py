"""The pinned table and question: from the inputs to plain data, and back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sparewise as sw
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.inputs import Input, Role, as_text
from sparewise_dashboard.state.parts import PartsInputs
from sparewise_dashboard.state.root import State

_ROLES = (Role.TABLE, Role.QUESTION)


def pinned_inputs(root: type[State]) -> list[tuple[str, str, Input]]:
    """The section, name and declaration of each input that a pin holds."""
    sections = root.sections()
    return [(at, name, each) for at in ("parts", "design") for name, each in sections[at].declared(*_ROLES).items()]


def pin_of(state: State) -> dict[str, Any]:
    return {name: each.to_data(getattr(getattr(state, at), name)) for at, name, each in pinned_inputs(type(state))}


@dataclass(frozen=True)
class Pinned:
    parts: PartsInputs
    design: DesignInputs
    system: sw.System

    @classmethod
    def read(cls, data: Mapping[str, Any], root: type[State] = State) -> "Pinned":
        """The data may come from a file that was edited by hand."""
        parts, design = root.param.parts.class_(), root.param.design.class_()
        try:
            for inputs in (parts, design):
                held = {name: x for name, x in inputs.declared(*_ROLES).items() if x.since == 1 or name in data}
                inputs.param.update({name: x.from_data(data[name]) for name, x in held.items()})
        except KeyError as error:
            raise sw.InputError(f"It has no {error}.") from None
        except (TypeError, ValueError, IndexError, OverflowError) as error:
            raise sw.InputError(str(error)) from None
        if parts.system is None or parts.error:
            raise parts.error or sw.InputError("It has no table.")
        return cls(parts, design, parts.system)

    def restore(self, state: State) -> None:
        examples = (key for key, example in EXAMPLES.items() if as_text(example.table()).equals(self.parts.table))
        parts, design = ({name: getattr(x, name) for name in x.declared(*_ROLES)} for x in (self.parts, self.design))
        state.replace(next(examples, "own"), parts, design)
