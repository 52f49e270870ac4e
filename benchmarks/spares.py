"""Stocks of spares: `python benchmarks/spares.py`. Each time includes reading the table and listing its options.

With the argument `slider` it times the Spares tab beside the Design tab, as `dashboard.py` does, and needs the same.
"""

import shutil
import sys
from contextlib import suppress

import numpy as np
import pandas as pd
from scipy import optimize, sparse

import sparewise as sw
from sparewise.allocation.stages.stocks import stock_options
from sparewise.stock.lists import read_stock_list
from sparewise_dashboard.cli.output import silenced
from timing import alone, timed

FLEET = 60


def items(count: int, seed: int = 1, bases: bool = False) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    table = pd.DataFrame({"stage": [f"item {n}" for n in range(count)], "quantity": rng.integers(1, 5, count)})
    table = table.assign(mtbf=rng.lognormal(11, 1, count).round(), turnaround=24 * rng.integers(10, 90, count))
    table["cost"] = rng.lognormal(6.5, 1.2, count).round() + 1
    return (
        table.assign(base_repair=rng.integers(0, 8, count) / 10, base_turnaround=96, ship_time=120) if bases else table
    )


def budget_of(table: pd.DataFrame) -> float:
    """Three times the worth of the pipelines."""
    return round(3 * (FLEET * table["quantity"] / table["mtbf"] * table["turnaround"] * table["cost"]).sum())


def ours(table: pd.DataFrame, bases: int | None = None) -> tuple[float, bool]:
    best = sw.spares(table, fleet=FLEET, bases=bases, measure="backorders", budget=budget_of(table))
    return best.backorders, best.proven_optimal


def highs(table: pd.DataFrame) -> float:
    """On the same options, scaled, without those that gain nothing."""
    system = read_stock_list(table, fleet=FLEET, measure="backorders")
    options = stock_options(system, 1.0)
    options = options.take(np.append(True, (options.loss[:-1] > 1e-11) | (np.diff(options.stage) > 0)))
    one_each = sparse.csr_array((np.ones(len(options.stage)), (options.stage, np.arange(len(options.stage)))))
    money = system.counted[0].amounts(options.use[:, 0])
    rules = [optimize.LinearConstraint(one_each, 1, 1), optimize.LinearConstraint(money, ub=budget_of(table))]
    with silenced():
        settings = {"mip_rel_gap": 0, "time_limit": 60}
        solved = optimize.milp(options.loss * 1e8, constraints=rules, integrality=1, bounds=(0, 1), options=settings)
    return float(system.stores.value_of(options.loss @ solved.x.round()))


def main() -> None:
    for seed in (1, 2, 3):
        table = items(1000, seed)
        (seconds, (backorders, proven)), (theirs, peer) = timed(ours, table, repeats=3), timed(highs, table)
        if not proven or backorders > peer * (1 + 1e-9):
            sys.exit(f"{backorders} against {peer}")
        print(f"1,000 items at one site, seed {seed}: {seconds:.3f} s, {theirs / seconds:.0f} × HiGHS")
    (_, bare, _), (_, small, _), (_, large, _) = (alone(ours, items(count)) for count in (2, 1000, 10_000))
    more = timed(ours, items(10_000))[0] / timed(ours, items(1000), repeats=3)[0]
    print(f"10,000 items: {more:.1f} times the time, and {(large - bare) / (small - bare):.1f} times the memory")
    seconds, (_, proven) = timed(ours, items(1000, bases=True), 20)
    print(f"1,000 items with 20 bases: {seconds:.2f} s{', not proven' * (not proven)}")
    print(f"1,000 items with 200 bases, and a time limit of 2 s: over in {timed(cut_short)[0]:.2f} s")


def cut_short() -> None:
    with suppress(sw.LimitError):
        sw.spares(items(1000, bases=True), fleet=2000, bases=200, target=0.95, time_limit=2)


def slider() -> None:
    from playwright.sync_api import sync_playwright

    from dashboard import moves, report, settle, visit
    from serving import served
    from systems import random_system

    tab = f"?tab=spares&spares.fleet={FLEET}"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        baseline = None
        for title, table, query in (
            ("Design, four stages", None, ""),
            ("Spares, the aircraft fleet", None, "?tab=spares"),
            ("Spares, the voyage", None, "?tab=spares&spares.example=voyage"),
            ("Design, 1,000 stages", random_system(1000, 1), ""),
            ("Spares, 1,000 items", items(1000), tab),
            ("Spares, 1,000 items, 20 bases", items(1000, bases=True), f"{tab}&spares.bases=20"),
        ):
            with served(table) as (url, _), visit(browser, url + query) as page:
                settle(page)
                times = moves(page)
            report(f"budget move, {title}", times, baseline if query else None)
            baseline = baseline if query else times


if __name__ == "__main__":
    slider() if "slider" in sys.argv[1:] else main()
