"""Printing: answers go to standard output, and everything else to standard error."""

import json
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any


def print_json(answer: dict[str, Any]) -> None:
    print(json.dumps(answer, allow_nan=False))


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


def print_table(headers: Sequence[str], rows: Sequence[Sequence[str]], *, text_columns: Sequence[int] = (0,)) -> None:
    """A table that is never cut to the terminal's width. Cells are plain text, whatever they contain."""
    from rich.cells import cell_len
    from rich.console import Console

    lines = [["".join(c if c.isprintable() else " " for c in cell) for cell in line] for line in (headers, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]

    def laid_out(line: list[str]) -> str:
        pads = (" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        cells = (c + pad if i in text_columns else pad + c for i, (c, pad) in enumerate(zip(line, pads, strict=True)))
        return "  ".join(cells).rstrip()

    Console().print(laid_out(lines[0]), style="bold", markup=False, highlight=False, emoji=False, soft_wrap=True)
    print("\n".join(["  ".join("-" * width for width in widths), *map(laid_out, lines[1:])]))


@contextmanager
def working() -> Iterator[None]:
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
