"""The package's own errors. Each message says what to change."""

from collections.abc import Iterable
from dataclasses import dataclass

_PROBLEMS_LISTED = 200


@dataclass(frozen=True)
class Problem:
    """One fault in the input; `row` is a position in the table, from 0, and `column` a header as given."""

    message: str
    row: int | None = None
    column: str | None = None


class SparewiseError(Exception):
    """Base of every error that Sparewise raises on purpose."""


class InputError(SparewiseError, ValueError):
    """The table or the question is not valid. `problems` holds every fault found."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        lines = [problem.message for problem in self.problems[:_PROBLEMS_LISTED]]
        if len(self.problems) > len(lines):
            lines.append(f"... and {len(self.problems) - len(lines):,} more.")
        return "\n".join(lines)


class LimitError(InputError):
    """The input or the answer is past one of the documented limits."""


class OutOfTime(LimitError):
    """Work was stopped at its time limit, with nothing to show."""

    @classmethod
    def after(cls, seconds: float) -> "OutOfTime":
        return cls(f"The time limit of {seconds:g} s was reached. Allow more time.")


class MissionTimeError(InputError):
    """The table has rates or lives, and no mission time was given."""


class StructureError(InputError):
    """The text of a structure is not valid. `at` is the position of the fault in it, from 0."""

    def __init__(self, problems: str | Iterable[Problem], at: int = 0) -> None:
        super().__init__(problems)
        self.at = at


class InfeasibleError(SparewiseError):
    """No design satisfies the question. `resource` names the budget at fault, if one is."""

    def __init__(self, message: str, resource: str | None = None) -> None:
        super().__init__(message)
        self.resource = resource
