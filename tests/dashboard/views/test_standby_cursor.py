import numpy as np

from sparewise_dashboard.views.standby.layers import Drawing, cursor

# One unit is one pixel. The labels take x from 100 to 175 and from 325 to 400, and are 20 high.
LABELS = [(100, 50, "x² = 3.125", "", "left"), (400, 200, "x³ = 9.125", "", "right")]
DRAWING = Drawing(("", ""), (0, 500), (0, 300), [], LABELS, [])


def pieces(time, upright):
    line = cursor(DRAWING, time, upright, (500, 300))
    assert set(line["x" if upright else "y"]) == {time}
    return np.reshape(line["y" if upright else "x"], (-1, 3))[:, :2].tolist()


def test_the_cursor_is_broken_only_where_it_meets_a_label():
    assert pieces(250, upright=True) == [[0, 300]]
    assert pieces(120, upright=True) == [[0, 40], [60, 300]]
    assert pieces(390, upright=True) == [[0, 190], [210, 300]]
    assert pieces(55, upright=False) == [[0, 100], [175, 500]]
    assert pieces(120, upright=False) == [[0, 500]]
