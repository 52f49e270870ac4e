"""Large structures as built, beside a series of the same stages: `python benchmarks/evaluating.py`."""

import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import sparewise as sw
from timing import timed


def stages(count: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    rates, costs = rng.uniform(1e-5, 3e-4, count).round(7), rng.uniform(1, 100, count).round(1)
    return pd.DataFrame({"stage": [f"s{n}" for n in range(count)], "failure_rate": rates, "cost": costs})


def groups(count: int) -> str:
    """Pairs and votes of two in three, in series."""
    return " and ".join(f"(s{n} or s{n + 1}) and 2 of (s{n + 2}, s{n + 3}, s{n + 4})" for n in range(0, count, 5))


def comb(count: int) -> pd.DataFrame:
    """A line with a load at every joint, which does not reduce to groups."""
    return stages(count).assign(fed_by=["", *(f"s{n // 2 * 2}" for n in range(count - 1))])


def command(table: pd.DataFrame, structure: str | None = None) -> float:
    """The least processor seconds of three runs. The structure is in the file, being too long for an argument."""
    seconds = []
    with TemporaryDirectory() as folder:
        path = Path(folder, "parts.csv")
        path.write_text(f'System structure,"{structure}"\n' * bool(structure) + table.to_csv(index=False))
        for _ in range(3):
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            line = [sys.executable, "-c", "from sparewise_dashboard.cli import main; raise SystemExit(main())"]
            done = subprocess.run([*line, "evaluate", path, "--mission-time", "100"], capture_output=True, text=True)
            if done.returncode:
                sys.exit(done.stderr)
            seconds.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return min(seconds)


def in_python(table: pd.DataFrame, structure: str | None = None) -> float:
    def work() -> None:
        sw.evaluate(sw.read_system(table, mission_time=100, structure=structure)).to_frame()

    return timed(work, repeats=5)[0]


def main() -> None:
    for way, where in ((in_python, "in Python"), (command, "the command")):
        for count in (1000, 10_000):
            series, grouped = way(stages(count)), way(stages(count), groups(count))
            print(f"{count:,} stages in groups, {where}: {grouped:.2f} s, {grouped / series:.1f} × a series")
    series, tangled = command(stages(2000)), command(comb(2000))
    print(f"2,000 stages that do not reduce: {tangled:.2f} s, {tangled / series:.1f} × a series")


if __name__ == "__main__":
    main()
