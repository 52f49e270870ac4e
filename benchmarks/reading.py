"""Reading 10,000 rows of each kind of list, beside pandas reading the same cells: `python benchmarks/reading.py`.

LibreOffice saves the workbooks. Without it, only pandas' own xlsx is timed.
"""

import random
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

import sparewise as sw
from timing import timed

ROWS = 10_000
PEERS = {".csv": partial(pd.read_csv, engine="python"), ".ods": partial(pd.read_excel, engine="calamine")}


def lists() -> Iterator[tuple[str, pd.DataFrame]]:
    rng = random.Random(1)
    rates = [round(rng.uniform(0.01, 9), 3) for _ in range(ROWS)]
    counts = [rng.randint(1, 9) for _ in range(ROWS)]
    prices = [rng.randint(1, 99_999) / 100 for _ in range(ROWS)]
    names = [f"Part {row}" for row in range(ROWS)]
    bom = pd.DataFrame({"Description": names, "Qty": counts, "Failure rate (FPMH)": rates, "Unit price": prices})
    yield "bill of materials", bom.assign(**{"Extended price": (bom["Qty"] * bom["Unit price"]).round(2)})
    levels = bom.assign(Level=[1 + bool(row % 10) for row in range(ROWS)])
    yield "with levels", levels.assign(**{"Failure rate (FPMH)": levels["Failure rate (FPMH)"][levels["Level"] > 1]})
    modes = {"Failure mode": ["Open", "Short"] * (ROWS // 2), "Mode ratio (%)": [70, 30] * (ROWS // 2)}
    yield "FMEDA", bom[::2].reindex(range(ROWS)).assign(**modes)


def workbooks(book: Path) -> Iterator[Path]:
    if not shutil.which("soffice"):
        yield book
        return
    folder, profile = book.with_name("saved"), f"-env:UserInstallation={book.with_name('profile').as_uri()}"
    for kind in ("xlsx", "xls", "ods"):
        command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", str(folder), str(book)]
        subprocess.run(command, check=True, capture_output=True)
        yield folder / f"{book.stem}.{kind}"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, table in lists():
            table.to_csv(text := Path(folder, "list.csv"), index=False)
            table.to_excel(book := Path(folder, "list.xlsx"), index=False)
            for file in (text, *workbooks(book)):
                peer = PEERS.get(file.suffix, pd.read_excel)
                ours, bare = timed(sw.read_system, file, repeats=3)[0], timed(peer, file, repeats=3)[0]
                print(f"{name}, {file.suffix[1:]}: {ours:.2f} s, {ours / bare:.1f} times pandas' {bare:.2f} s")


if __name__ == "__main__":
    main()
