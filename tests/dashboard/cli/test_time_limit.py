"""The time limit covers the figures that follow the search, and each that it cuts off is named."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

import sparewise as sw
from clocks import Clock

LADDER = pd.DataFrame(
    {
        "stage": list("abcdefgh"),
        "mtbf": [4000, 9000, 5000, 7000, 6000, 8000, 3000, 5500],
        "cost": [3, 8, 4, 7, 5, 6, 2, 4],
        "fed_by": ["", "", "a; d", "b; c", "c; f", "d; e", "e", "f"],
    }
)
ASKED = "parts.csv --mission-time 1000 --time-limit 1"


def text_of(path):
    if path.suffix == ".html":
        return path.read_text()
    return "\n".join(str(cell) for row in load_workbook(path)["Summary"].values for cell in row)


@pytest.mark.parametrize("suffix", [".html", ".xlsx"])
@pytest.mark.parametrize("question", ["", "--target 0.999", "--failure-cost 1e4"])
def test_a_report_names_what_it_had_no_time_for(run, monkeypatch, question, suffix):
    clock, output, left_out = Clock(monkeypatch, 0), Path(f"report{suffix}"), []
    for tick in (1e-5, 0.005, 0.015):
        clock.restart(tick)
        found = run(f"report {ASKED} {question} --output {output} --json", LADDER).json
        text = text_of(output)
        assert clock.now < 2 and all(warning in text for warning in found["warnings"])
        left_out.append({what for what in ("staircase", "mean life") if f"The {what} is left out. The time" in text})
        assert ("Its mean life is" in text) != ("mean life" in left_out[-1])
        assert ("Proven optimal" in text) == found.get("proven_optimal", False)
    assert not left_out[0] and "staircase" in left_out[-1]
    again = sw.read_system(output if suffix == ".xlsx" else "parts.csv", mission_time=1000)
    assert again.network is not None and not again.warnings


def test_solve_names_what_it_had_no_time_for(run, monkeypatch):
    clock, said = Clock(monkeypatch, 0), ""
    for tick in np.geomspace(0.01, 0.1, 8):
        clock.restart(tick)
        done = run(f"solve {ASKED} --target 0.999", LADDER)
        assert clock.now < 2 + 12 * tick
        assert done.code == 2 or ("ean life" in done.out and "cut sets" in done.out)
        said += done.out + done.err
    assert "The mean life is left out. The time limit of 1 s" in said and "Not proven optimal" in said


def test_frontier_refuses_at_its_limit(run, monkeypatch):
    assert run(f"frontier {ASKED}0 --budget 60 --json", LADDER).json["designs"]
    Clock(monkeypatch, 0.02)
    done = run(f"frontier {ASKED} --budget 60")
    assert (done.code, done.out) == (2, "") and "not found within the time limit of 1 s" in done.err
