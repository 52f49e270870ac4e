"""How an input is declared. Scenario files, links, undo and the pin all follow from the declaration."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from copy import deepcopy
from dataclasses import dataclass
from enum import Enum, auto
from numbers import Integral, Real
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np
import pandas as pd
import param

from sparewise.files.scenarios.kinds import FLAG, TABLE, Kind, choice

P = TypeVar("P", bound=param.Parameter)

_ADOPTING = ContextVar("adopting", default=False)


class Role(Enum):
    TABLE = auto()  #: edited with the table, so each change is a step to undo
    QUESTION = auto()  #: asked of the table, so reset by a new table, and undone with that
    LEAD = auto()  #: setting it resets other inputs of its section, so it is restored before them


@dataclass(frozen=True)
class Input:
    kind: Kind
    role: Role | None
    since: int
    unlinked: str
    spelling: Mapping[str, str]
    formerly: str | None

    def to_data(self, value: Any) -> Any:
        if self.kind is TABLE:
            table = as_text(value)
            return {"columns": list(table.columns), "rows": table.to_numpy().tolist()}
        return self.spelling.get(value, value) if self.spelling else value

    def from_data(self, data: Any) -> Any:
        if self.kind is TABLE:
            return as_text(pd.DataFrame(data["rows"], columns=data["columns"], dtype=object))
        return next((value for value, spelt in self.spelling.items() if spelt == data), deepcopy(data))


def declare(
    parameter: P,
    kind: Kind | None = None,
    role: Role | None = None,
    *,
    since: int = 1,
    unlinked: str = "",
    spelling: Mapping[str, str] | None = None,
    formerly: str | None = None,
) -> P:
    """Make a parameter an input.

    `kind` is what a file may hold for it; a selector and a boolean imply theirs. `since` is the version of the format
    that first has it: older files take the value that it starts on. `unlinked` says that a link cannot carry it, and
    what to call it then. `spelling` gives the names under which files and links hold a selector's objects.
    `formerly` is an earlier default, which older files, and links that do not name the input, still mean.
    """
    spelling = spelling or {}
    if kind is None:
        if isinstance(parameter, param.Selector):
            kind = choice(*(spelling.get(each, each) for each in parameter.objects))
        elif isinstance(parameter, param.Boolean):
            kind = FLAG
        else:
            raise TypeError(f"Declare a {type(parameter).__name__} with its kind.")
    parameter.metadata = {"input": Input(kind, role, since, unlinked, spelling, formerly)}
    return parameter


@contextmanager
def adopting() -> Iterator[None]:
    """Set inputs without checking their names, which may be meant for a table that is set after them."""
    token = _ADOPTING.set(True)
    try:
        yield
    finally:
        _ADOPTING.reset(token)


class Refusal(NamedTuple):
    text: str
    why: str


class Inputs(param.Parameterized):
    """A section of the state. An assignment that raises leaves its input as it was."""

    SINCE: ClassVar[int] = 1  #: the version of the format that first has the section
    EXAMPLES: ClassVar[Mapping[str, Mapping[str, Any]]] = {}  #: what each choice of its `example` sets

    refused = param.Dict(
        default={}, constant=True, doc="By input, the `Refusal` of text that it cannot hold. No answer is current."
    )

    _vet: Callable[[str, Any], Any] | None = None

    def __setattr__(self, name: str, value: Any) -> None:
        parameter = type(self).param.objects(False).get(name)
        if not (declared := parameter and (parameter.metadata or {}).get("input")):
            super().__setattr__(name, value)
            return
        if isinstance(parameter, param.String) and declared.kind.choices and value not in declared.kind.choices:
            raise ValueError(f"There is no {name} {value!r}; choose from {', '.join(declared.kind.choices)}.")
        if self._vet is not None and not _ADOPTING.get():
            value = self._vet(name, value)
        before = getattr(self, name)
        try:
            super().__setattr__(name, value)
        except Exception:
            if getattr(self, name) is not before:
                with suppress(Exception):
                    super().__setattr__(name, before)
            raise
        self.withdraw(*(self.refused if declared.kind is TABLE else [name]))

    def vet_with(self, vet: Callable[[str, Any], Any]) -> None:
        """`vet` gets the name of an input and its new value, and returns the value to keep or raises."""
        self._vet = vet

    def refuse(self, name: str, text: str, why: str) -> None:
        """Note what was typed for an input that cannot hold it. The next value of that input, or table, ends this."""
        with param.parameterized.edit_constant(self):
            self.refused = self.refused | {name: Refusal(text, why)}

    def withdraw(self, *names: str) -> None:
        if not self.refused.keys().isdisjoint(names):
            with param.parameterized.edit_constant(self):
                self.refused = {name: each for name, each in self.refused.items() if name not in names}

    @classmethod
    def declared(cls, *roles: Role) -> dict[str, Input]:
        """The inputs by name: all of them, or those with one of these roles."""
        found = {name: (each.metadata or {}).get("input") for name, each in cls.param.objects(False).items()}
        return {name: each for name, each in found.items() if each and (not roles or each.role in roles)}

    @classmethod
    def question(cls) -> list[str]:
        """The names that an answer has to watch."""
        return list(cls.declared(Role.QUESTION))

    @classmethod
    def defaults(cls, *roles: Role) -> dict[str, Any]:
        return {name: deepcopy(cls.param[name].default) for name in cls.declared(*roles)}


def section(inputs: type[Inputs]) -> Any:
    return param.ClassSelector(class_=inputs, constant=True)


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """A copy whose headers and cells are text, with rows numbered from 0."""
    cells = [["" if pd.isna(cell) else str(cell) for cell in row] for row in table.astype(object).to_numpy()]
    return pd.DataFrame(cells, columns=[str(column) for column in table.columns], dtype=object)


def as_saved(declared: Input, value: Any) -> Any:
    return _plain(declared.to_data(value))


def _plain(value: Any) -> Any:
    """A notebook may set any kind of number. One that JSON cannot spell is kept as text."""
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="replace").decode()
    if isinstance(value, Mapping):
        return {_plain(str(name)): _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if value is None or isinstance(value, bool | np.bool_):
        return value if value is None else bool(value)
    if isinstance(value, Integral):
        return int(value)
    return float(value) if isinstance(value, Real) and math.isfinite(value) else str(value)
