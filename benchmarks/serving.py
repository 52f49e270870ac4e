"""Servers on loopback, for the benchmarks that visit one."""

import os
import re
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

import pandas as pd

_BARE_APP = """
import sys
sys.path.append({!r})
import panel as pn
from bare_page import page
pn.extension("tabulator")
page().servable()
"""


@contextmanager
def served(table: pd.DataFrame | None = None) -> Iterator[tuple[str, int]]:
    """The address and process id of `sparewise serve`, opened on this table or on the first example."""
    with tempfile.TemporaryDirectory() as folder:
        arguments = ["-m", "sparewise_dashboard.cli", "serve", "--port", "0", "--no-browser"]
        if table is not None:
            table.to_csv(file := Path(folder, "parts.csv"), index=False)
            arguments.append(str(file))
        with _running(arguments) as server:
            yield server


def bare_page() -> AbstractContextManager[tuple[str, int]]:
    return _running([str(Path(__file__).with_name("bare_page.py"))])


@contextmanager
def panel_serve(bare: bool) -> Iterator[tuple[str, int]]:
    """The same for `panel serve`, of the dashboard or of the bare page."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    here = Path(__file__).parent
    with tempfile.TemporaryDirectory() as folder:
        app = Path(folder, "app.py") if bare else here.parent / "dashboard" / "app.py"
        if bare:
            app.write_text(_BARE_APP.format(str(here)))
        where = ["--address", "127.0.0.1", "--port", str(port), "--allow-websocket-origin", f"127.0.0.1:{port}"]
        command = [sys.executable, "-m", "panel", "serve", str(app), *where, "--log-level", "error"]
        with subprocess.Popen(command, env=_environment()) as server:
            try:
                while not _listens(port):
                    if server.poll() is not None:
                        sys.exit("The server did not start.")
                    time.sleep(0.1)
                yield f"http://127.0.0.1:{port}/app", server.pid
            finally:
                server.terminate()


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _environment() -> dict[str, str]:
    """Python may keep its compiled modules, as it does those of an installed package."""
    return {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


@contextmanager
def _running(arguments: list[str]) -> Iterator[tuple[str, int]]:
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, text=True, env=_environment()
    ) as server:
        try:
            if not (server.stdout and (url := re.search(r"http://\S+", server.stdout.readline()))):
                sys.exit("The server did not start.")
            yield url.group(), server.pid
        finally:
            server.terminate()
