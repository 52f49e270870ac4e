"""The pinned scenario: from the inputs to plain data, and back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sparewise as sw
from sparewise.inner.words import format_amount
from sparewise_dashboard.answers.design import Asked
from sparewise_dashboard.plots.diagram import stage_label
from sparewise_dashboard.plots.wording import noun
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.parts import PartsInputs
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.table import as_text, from_data, to_data

_PARTS = ("extra_resources", "mission_time", "mixing", "warnings", "confidence")
_DESIGN = ("goal", "budget", "target", "limits", "resource")


def snapshot(state: State) -> dict[str, Any]:
    return {
        "table": to_data(state.parts.table),
        **{name: getattr(state.parts, name) for name in _PARTS},
        **{name: getattr(state.design, name) for name in _DESIGN},
    }


@dataclass(frozen=True)
class Pinned:
    parts: PartsInputs
    design: DesignInputs
    asked: Asked

    @classmethod
    def read(cls, data: Mapping[str, Any]) -> "Pinned":
        """The data may come from a file that was edited by hand."""
        parts, design = PartsInputs(), DesignInputs()
        try:
            table = as_text(from_data(data["table"]))
            design.param.update({name: data[name] for name in _DESIGN})
            parts.param.update(table=table, **{name: data[name] for name in _PARTS})
        except KeyError as error:
            raise sw.InputError(f"It has no {error}.") from None
        except (TypeError, ValueError, IndexError, OverflowError) as error:
            raise sw.InputError(str(error)) from None
        if (system := parts.system) is None or parts.error:
            raise parts.error or sw.InputError("It has no table.")
        return cls(parts, design, Asked(system, *design.applied_to(system)))

    def restore(self, state: State) -> None:
        state.replace(
            next(
                (key for key, example in EXAMPLES.items() if as_text(example.table()).equals(self.parts.table)), "own"
            ),
            {name: getattr(self.parts, name) for name in ("table", *_PARTS)},
            {name: getattr(self.design, name) for name in _DESIGN},
        )


def question_in_words(asked: Asked) -> str:
    system = asked.system
    terms = [f"target {asked.target}"] * (asked.target is not None)
    terms += [f"{noun(name)} ≤ {format_amount(x) if isinstance(x, float) else x}" for name, x in asked.budget.items()]
    if system.mission_time is not None:
        terms.append(f"{format_amount(system.mission_time)} hours")
    if system.reading.confidence is not None:
        terms.append(f"{float(system.reading.confidence) * 100:.10g}% confidence")
    return ", ".join(terms + ["mixing"] * system.mixing)


def table_edits(before: sw.System, after: sw.System) -> list[str]:
    """The stages that came and went, and the cells that changed in the others."""
    old, new = _cells_by_stage(before), _cells_by_stage(after)
    if not old.keys() & new.keys():
        return ["a different table"]
    edits = [f"{stage_label(name)} removed" for name in old if name not in new]
    for name, rows in new.items():
        if len(rows) != len(old.get(name, ())):
            edits.append(f"{stage_label(name)} {'has other parts' if name in old else 'added'}")
            continue
        for was, now in zip(old[name], rows, strict=True):
            where = ", ".join(filter(None, [stage_label(name), now.get("part")]))
            cells = ((column, was.get(column) or "blank", now.get(column) or "blank") for column in was | now)
            edits += [f"{where}, {column}: {a} → {b}" for column, a, b in cells if a != b]
    return edits


def _cells_by_stage(system: sw.System) -> dict[str, list[dict[str, str]]]:
    table = system.table
    rows = [dict(zip(table.columns, cells, strict=True)) for cells in table.to_numpy().tolist()]
    return {stage.name: [rows[row] for row in stage.rows] for stage in system.stages}
