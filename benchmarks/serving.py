"""A dashboard server on loopback, for the benchmarks that visit one."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd


@contextmanager
def served(table: pd.DataFrame | None = None) -> Iterator[tuple[str, int]]:
    """The address and process id of `sparewise serve`, opened on this table or on the first example."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "sparewise_dashboard.cli", "serve", "--port", "0", "--no-browser"]
        if table is not None:
            table.to_csv(file := Path(folder, "parts.csv"), index=False)
            command.append(str(file))
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                if not (server.stdout and (url := re.search(r"http://\S+", server.stdout.readline()))):
                    sys.exit("The server did not start.")
                yield url.group(), server.pid
            finally:
                server.terminate()
