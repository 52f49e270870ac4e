"""The resources that a question names: each is resolved as `solve` resolves it, or else the assignment raises."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import sparewise as sw
from sparewise.files.meaning.vocabulary import find_name, meaning_of
from sparewise.model.columns import RESOURCES
from sparewise_dashboard.state.design import budgeted
from sparewise_dashboard.state.inputs import Inputs

_BY_RESOURCE = ("budget", "limits", "weights")


def resolve_names(question: Inputs, source: Any) -> None:
    """From now on, hold the question to the resources of `source`, which is a section with a table and its system."""
    question.vet_with(partial(_vetted, question, source))


def _vetted(question: Inputs, source: Any, name: str, value: Any) -> Any:
    if name == "resource" and isinstance(value, str) and value:
        return _resolved([value], [getattr(question, name)], question, source)[0]
    if name not in _BY_RESOURCE or not isinstance(value, Mapping) or not value:
        return value
    names = _resolved(list(value), list(getattr(question, name) or ()), question, source)
    if twice := [each for each in names if names.count(each) > 1]:
        raise sw.InputError(f"The {name} for {twice[0]} is given twice.")
    return dict(zip(names, value.values(), strict=True))


def _resolved(names: list[Any], held: list[Any], question: Inputs, source: Any) -> list[str]:
    """A name that is `held` already may stay, since its column can come back with an undo."""
    if source.system is None and not (source.error or source.unchecked) and hasattr(source, "read"):
        source.read()
    if (system := source.system) is None:
        return names
    found = [name if name in held else _own_name(name, system, source) for name in names]
    uncounted = [name for name in found if name not in held and name in {*system.other_columns} - {*budgeted(system)}]
    if question is not source:  # a section with its own table counts them as it reads
        source.count_as_resources(*uncounted)
    return found


def _own_name(name: Any, system: sw.System, source: Any) -> str:
    try:
        return system.resource_named(name)
    except sw.InputError:
        # The table may have a column that the system lacks, because it has a fault or is still to be read.
        header = find_name(str(name), map(str, source.table.columns))
        if name in system.reading.lacking or (header and meaning_of(header) in (None, *RESOURCES)):
            return name
        raise
