"""The 33 variants of the benchmark of Fyffe, Hines and Lee (1968): `python benchmarks/fyffe.py PARTS.csv OPTIMA.csv`.

The data are not ours to ship. PARTS is their table (stage, part, reliability, cost, weight, max_units), and OPTIMA has
the published reliability for each weight.
"""

import sys

import pandas as pd

import sparewise as sw
from timing import timed


def ours(parts: str, weight: int) -> sw.Design:
    return sw.solve(sw.read_system(parts, mixing=True), budget={"cost": 130, "weight": weight})


def main(parts: str, optima: str) -> None:
    times = []
    for row in pd.read_csv(optima).itertuples():
        seconds, design = timed(ours, parts, row.weight)
        if not design.proven_optimal or abs(design.reliability - row.reliability) > 1e-7:
            sys.exit(f"Weight {row.weight}: {design}, against the published {row.reliability}")
        times.append(seconds)
    print(f"{len(times)} published optima proven: median {pd.Series(times).median():.3f} s, slowest {max(times):.3f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
