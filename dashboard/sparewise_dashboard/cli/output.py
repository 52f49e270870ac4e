"""Printing: answers and their warnings go to standard output, and everything else to standard error."""

import json
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, TextIO

import typer

import sparewise as sw
from sparewise.support.display import condensed


def print_json(answer: dict[str, Any], warnings: Sequence[str] | None = None) -> None:
    warnings = answer["warnings"] if warnings is None else warnings
    print(json.dumps(answer | {"warnings": list(warnings)}, allow_nan=False))
    print_warnings(warnings, sys.stderr)


def print_text(text: str, file: TextIO | None = None) -> None:
    """Lines that may hold a user's names, whose control characters must not steer the terminal."""
    print("\n".join(map(_printable, text.split("\n"))), file=file)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print_text(f"Note: {note}", sys.stderr)


def print_reading(system: sw.System) -> None:
    """What was understood of a parts table, then what was done to it."""
    print_notes([f"Read {system.reading.summary}.", *condensed(system.notes)])


@contextmanager
def explained(system: sw.System) -> Iterator[None]:
    """A question may have no answer because its table was misread, so a refusal comes with the warnings too."""
    try:
        yield
    except sw.InfeasibleError:
        print_warnings(system.warnings, sys.stderr)
        raise


def print_warnings(warnings: Iterable[str], file: TextIO | None = None) -> None:
    """They follow the answer, wherever that goes, and so are the last thing on the screen."""
    for warning in warnings:
        typer.secho("\nWARNING:", file=file, nl=False, bold=True, fg="yellow", reverse=True)
        print_text(f" {warning}", file)


def print_table(headers: Sequence[str], rows: Sequence[Sequence[str]], *, text_columns: Sequence[int] = (0,)) -> None:
    """A table that is never cut to the terminal's width. Cells are plain text, whatever they contain."""
    lines = [[_printable(cell) for cell in line] for line in (headers, *rows)]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]

    def laid_out(line: list[str]) -> str:
        pads = (" " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True))
        cells = (c + pad if i in text_columns else pad + c for i, (c, pad) in enumerate(zip(line, pads, strict=True)))
        return "  ".join(cells).rstrip()

    typer.secho(laid_out(lines[0]), bold=True)
    print("\n".join(["  ".join("-" * width for width in widths), *map(laid_out, lines[1:])]))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


@contextmanager
def working() -> Iterator[None]:
    """Run the engine quietly. On a terminal, work that lasts more than a second shows its progress."""
    with silenced(), ExitStack() as stack:
        if sys.stderr.isatty():
            stack.enter_context(sw.watching(_ProgressBar(stack)))
        yield


class _ProgressBar:
    def __init__(self, stack: ExitStack) -> None:
        self._stack, self._start = stack, time.monotonic()
        self._update: Callable[..., None] | None = None

    def __call__(self, done: float | None) -> None:
        if self._update is None and time.monotonic() > self._start + 1:
            from rich import progress
            from rich.console import Console

            columns = "{task.description}", progress.BarColumn(), progress.TimeElapsedColumn()
            bar = self._stack.enter_context(progress.Progress(*columns, console=Console(stderr=True), transient=True))
            self._update = partial(bar.update, bar.add_task("Working (Ctrl+C cancels)", total=None))
        if self._update and done is not None:
            self._update(total=1, completed=done)


@contextmanager
def silenced() -> Iterator[None]:
    """Keep standard output for the answer: HiGHS prints to it from C++."""
    sys.stdout.flush()
    saved = os.dup(1)
    try:
        with open(os.devnull, "w") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        _flush_c_streams()
        os.dup2(saved, 1)
        os.close(saved)


def _flush_c_streams() -> None:
    import ctypes

    ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
