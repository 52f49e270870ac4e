import re

import numpy as np
import pandas as pd

import sparewise as sw
from sparewise_dashboard.views.marks import Points, draw
from sparewise_dashboard.views.marks_svg import axis_around, svg
from sparewise_dashboard.views.safety import sawtooth
from sparewise_dashboard.views.staircase_data import still


def test_the_sawtooth_of_one_valve_peaks_at_twice_its_average():
    table = pd.DataFrame({"stage": ["Valve"], "lambda_du": [1e-6], "test_interval": [8760]})
    drawn = sawtooth(sw.evaluate(sw.read_system(table)).design)
    assert re.findall("<b>(.*?)</b>", drawn) == ["4.38e-3", "8.72e-3"]  # λT / 2, and 1 − exp(−λT)
    assert re.findall(r">(SIL \d)<", drawn) == ["SIL 1", "SIL 2", "SIL 3"]


def test_only_a_pfd_is_drawn_over_bands():
    points = Points(np.array([1.0, 2.0]), np.array([6e-3, 3e-3]))
    of_pfd, other = (draw(axis_around("cost", name, *points[:2]), stairs=points) for name in ("pfd", "reliability"))
    assert ">SIL 2<" in svg(of_pfd)
    assert ">5e-3<" in svg(of_pfd)
    assert still(of_pfd)["axis"]["bands"][1] == {"label": "SIL 2", "low": 1e-3, "high": 1e-2, "opacity": 0.05}
    assert "SIL" not in svg(other)
    assert "bands" not in still(other)["axis"]
