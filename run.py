#!/usr/bin/env python3
"""Set Sparewise up in .venv, then use it. Needs nothing but Python 3.11 or newer.

python3 run.py [ARGUMENTS OF sparewise serve]    open the dashboard
python3 run.py test [ARGUMENTS OF pytest]        run the tests
python3 run.py lint                              run ruff, import-linter and mypy
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extra: str) -> None:
    """Install the project with one of its extras, unless this very pyproject.toml was installed before."""
    stamp = VENV / f"installed-{extra or 'base'}"
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing Sparewise into {VENV}; this takes a minute or two, once.", flush=True)
    if not any(VENV.glob("installed-*")) and subprocess.call([sys.executable, "-m", "venv", VENV]):
        sys.exit("Python could not make a virtual environment. On Debian or Ubuntu, install python3-venv.")
    project = f".[{extra}]" if extra else "."
    if subprocess.call([PYTHON, "-m", "pip", "install", "--quiet", "--editable", project], cwd=ROOT):
        sys.exit("The installation failed; pip says why above.")
    stamp.write_text(wanted)


def module(*arguments: str, folder: Path | None = ROOT) -> int:
    path = f"{PYTHON.parent}{os.pathsep}{os.environ.get('PATH', '')}"
    return subprocess.call([PYTHON, "-m", *arguments], cwd=folder, env={**os.environ, "PATH": path})


def imports() -> int:
    return subprocess.call([PYTHON.with_name("lint-imports"), "--no-cache"], cwd=ROOT)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Sparewise needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        install("test")
        return module("pytest", "--numprocesses=2", "--dist=loadfile", *arguments[1:])
    if arguments[:1] == ["lint"]:
        install("lint")
        return module("ruff", "check") or module("ruff", "format", "--check") or imports() or module("mypy")
    install("")
    return module("sparewise_dashboard.cli", "serve", *arguments, folder=None)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
