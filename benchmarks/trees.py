"""Fault trees beside SCRAM: `python benchmarks/trees.py FOLDER`, where the folder holds Open-PSA files.

The figures in the manual are for the Aralia trees, which are not ours to ship. All times are processor seconds.
"""

import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path

import sparewise as sw
from timing import peak_megabytes

CAP = 20  # seconds for the peer
EXTRA, TIME_LIMIT = 3, 5  # units to place; seconds


def scram(path: Path) -> float | None:
    """None if it is not installed, or meets the cap."""
    if not shutil.which("scram"):
        return None
    command = ["scram", "--bdd", "--probability", "true", "--importance", "true", "--limit-order", "1", str(path)]
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    try:
        subprocess.run(command, capture_output=True, timeout=CAP, check=True)
    except subprocess.SubprocessError:
        return None
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def placed(system: sw.System) -> str:
    start = time.process_time()
    try:
        best = sw.solve(system, budget={"count": len(system.stages) + EXTRA}, time_limit=TIME_LIMIT)
    except sw.InputError:
        return "not optimised"
    proof = "proven" if best.proven_optimal else f"a gap of {best.gap:.2g}"
    return f"{EXTRA} more units: {proof} in {time.process_time() - start:.2f} s"


def main(folder: str) -> None:
    pairs = []
    for path in sorted(Path(folder).glob("*.xml")):
        start = time.process_time()
        built = sw.evaluate(system := sw.read_system(path))
        events, ours, theirs = len(built.importance), time.process_time() - start, scram(path)
        pairs += [] if theirs is None else [(ours, theirs)]
        peer = "no time from SCRAM" if theirs is None else f"SCRAM {theirs:.2f} s"
        print(f"{path.stem}: {events} events, top {built.unreliability:.6g}, {ours:.2f} s, {peer}; {placed(system)}")
    if pairs:
        ours, theirs = map(sum, zip(*pairs, strict=True))
        print(f"{len(pairs)} trees in {ours:.1f} s, against SCRAM's {theirs:.1f} s: {ours / theirs:.2f} ×")
    print(f"{peak_megabytes():.0f} MB at most")


if __name__ == "__main__":
    main(*sys.argv[1:])
