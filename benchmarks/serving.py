"""Servers on loopback, for the benchmarks that visit one."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

import pandas as pd


@contextmanager
def served(table: pd.DataFrame | None = None, source: Path | None = None) -> Iterator[tuple[str, int]]:
    """The address and process id of `sparewise serve`, opened on this table or on the first example.

    `source` is a checkout of another version to run.
    """
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["-m", "sparewise_dashboard.cli", "serve", "--port", "0", "--no-browser"]
        if table is not None:
            table.to_csv(file := Path(folder, "parts.csv"), index=False)
            arguments.append(str(file))
        with _running(arguments, environment_for(source)) as server:
            yield server


def bare_page() -> AbstractContextManager[tuple[str, int]]:
    return _running([str(Path(__file__).with_name("bare_page.py"))], environment_for(None))


def environment_for(source: Path | None) -> dict[str, str]:
    """Python may keep its compiled modules, as it does those of an installed package."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    if source is not None:
        if not (source / "dashboard" / "sparewise_dashboard").is_dir():
            sys.exit(f"{source} is not a checkout of Sparewise.")
        environment["PYTHONPATH"] = os.pathsep.join(str(source.resolve() / part) for part in ("engine", "dashboard"))
    return environment


@contextmanager
def _running(arguments: list[str], environment: dict[str, str]) -> Iterator[tuple[str, int]]:
    with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE, text=True, env=environment) as server:
        try:
            if not (server.stdout and (url := re.search(r"http://\S+", server.stdout.readline()))):
                sys.exit("The server did not start.")
            yield url.group(), server.pid
        finally:
            server.terminate()
