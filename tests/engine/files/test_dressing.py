"""However a table is dressed, the answer is the same."""

import csv
import io
import math
import random

import openpyxl
import pytest

import sparewise as sw

RATES = {  # a header, its unit, and the cell for a rate in FPMH
    "Failure rate": {"per 10^6 h": lambda x: x, "FIT": lambda x: x * 1000, "per 100 years": lambda x: x * 0.876},
    "λ": {"1/h": lambda x: x / 1e6, "%/1000 h": lambda x: x / 10, "failures per year": lambda x: x * 0.00876},
    "MTBF": {"h": lambda x: 1e6 / x, "x1000 h": lambda x: 1000 / x, "years": lambda x: 1e6 / 8760 / x},
}


def rows_of(rng, items, layout):
    """Rows of level, name, mode, ratio, quantity, rate in FPMH and cost."""
    for at in range(0, len(items), 2):
        pair, times = items[at : at + 2], 1
        if "levels" in layout:
            times = math.gcd(*(quantity for _, quantity, _, _ in pair))
            held = sum(quantity * rate for _, quantity, rate, _ in pair) / times
            yield [1, f"Rack {at}", "", "", times, rng.choice([held, ""]), ""]
        for name, quantity, rate, cost in pair:
            shares = rng.choice([[1], [0.25, 0.75], [0.5, 0.3, 0.2]]) if "modes" in layout else [1]
            repeat = rng.random() < 0.5
            for number, share in enumerate(shares):
                item = [2, name, quantity // times, cost] if repeat or not number else [""] * 4
                own = rate * share if "ratios" not in layout else rate if repeat or not number else ""
                yield [*item[:2], f"Mode {number}", share, item[2], own, item[3]]
        if "subtotals" in layout:
            yield ["", f"Rack {at} subtotal", "", "", "", sum(q * rate for _, q, rate, _ in pair), ""]


def dressed(rng, items):
    layout = rng.choice(["plain", "levels", "subtotals", "modes", "modes ratios", "levels modes", "modes subtotals"])
    header, units = rng.choice(list(RATES.items()))
    unit, where = rng.choice(list(units)), rng.choice(["bracket", "row", "column", "cell"])
    headers = [
        "Level",
        rng.choice(["Item", "Component", "Description", "LRU", "Part"]),
        "Failure mode",
        rng.choice(["Mode ratio", "α"]),
        rng.choice(["Qty", "Quantity", "No. off"]),
        f"{header} ({unit})" if where == "bracket" else header,
        rng.choice(["Unit cost", "Price"]),
        "Unit",
        "Remarks",
    ]
    rows = []
    for row in rows_of(rng, items, layout):
        own = rng.choice(list(units)) if where == "column" else unit
        rate = row[5] and units[own](row[5])
        rows.append(
            [*row[:5], (rate, own) if where == "cell" and rate and own[0].isalpha() else rate, row[6], own, "ok"]
        )
    if where == "row" or (where == "cell" and not unit[0].isalpha()):
        rows.insert(0, ["", "", "", "", "pcs", unit, "$", "", ""])
    absent = {0: "levels" not in layout, 2: "modes" not in layout, 3: "ratios" not in layout, 7: where != "column"}
    order = [at for at in range(len(headers)) if not absent.get(at)]
    rng.shuffle(order)
    case = rng.choice([str, str.upper, str.lower])
    table = [[case(headers[at]) for at in order], *([row[at] for at in order] for row in rows)]
    return [["Reliability prediction"], []] * rng.randrange(2) + table


def saved(rng, table):
    form = rng.choice([",", ";", "\t", "markdown", "xlsx"])

    def text(cell):
        if isinstance(cell, tuple):
            return f"{text(cell[0])} {cell[1]}"
        spelt = f"{cell:.12e}" if isinstance(cell, float) else str(cell)
        return spelt.replace(".", ",") if form == ";" and isinstance(cell, float) else spelt

    if form == "xlsx":
        book, content = openpyxl.Workbook(), io.BytesIO()
        for row in table:
            book.active.append([text(cell) if isinstance(cell, tuple) else cell for cell in row])
        book.save(content)
        return content.getvalue()
    if form == "markdown":
        lines = [f"| {' | '.join(map(text, row))} |" if len(row) > 1 else "".join(row) for row in table]
        top = next(at for at, row in enumerate(table) if len(row) > 1)
        return "\n".join([*lines[: top + 1], "|---" * len(table[top]) + "|", *lines[top + 1 :]]).encode()
    out = io.StringIO()
    csv.writer(out, delimiter=form).writerows([list(map(text, row)) for row in table])
    return out.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


@pytest.mark.parametrize("seed", range(4))
def test_however_a_table_is_dressed_the_answer_is_the_same(tmp_path, seed):
    for trial in range(100):
        rng = random.Random(1000 * seed + trial)
        items = [
            (f"Board {letter}", rng.choice([1, 2, 4, 6]), rng.uniform(0.1, 90), rng.randrange(1, 900))
            for letter in rng.sample("ABCDEFG", rng.randrange(1, 7))
        ]
        (tmp_path / "list").write_bytes(saved(rng, table := dressed(rng, items)))
        system = sw.read_system(tmp_path / "list", mission_time=500)
        built = sw.evaluate(system)
        assert built.units == {name: quantity for name, quantity, _, _ in items}, table
        assert built.usage == {"cost": sum(quantity * cost for _, quantity, _, cost in items)}, table
        rate = sum(quantity * rate for _, quantity, rate, _ in items)
        assert built.reliability == pytest.approx(math.exp(-500e-6 * rate), rel=1e-9), table
        assert built.warnings == (), table
