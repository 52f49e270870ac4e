"""A safety function's sawtooth: its chance of failing a demand between proof tests, as static markup."""

from dataclasses import replace

import numpy as np

import sparewise as sw
from sparewise.support.formatting import format_pfd
from sparewise_dashboard.views.marks import LOOKS, Axis, Drawing
from sparewise_dashboard.views.marks_svg import svg
from sparewise_dashboard.views.theme import ORANGE

_YEAR = 8760
_DEPTH = 30  # the factor below the average at which the plot ends: just after a full test the chance may be 0


def sawtooth(design: sw.Design) -> str:
    """A sentence, a key and the plot, with the average and the SIL bands."""
    if not (average := design.pfd):
        return '<p class="note">This function never fails on demand.</p>'
    curve = design.pfd_over_time()
    years, chances = curve.index.to_numpy() / _YEAR, curve.to_numpy()
    peak, end = float(chances.max()), float(years[-1])
    foot = min(max(float(chances.min()), average / _DEPTH), average / 3) / 1.5
    ranges = (0, end * 1.08), (foot, max(peak, average) * 3)  # with room for the names of the bands
    axis = Axis("years", "pfd", "nines", True, *ranges, "PFD at that time, log scale")
    marks = [
        replace(LOOKS["stairs"], shape="line", label="PFD at that time", x=years, y=np.maximum(chances, foot / 2)),
        replace(LOOKS["hull"], colour=ORANGE, label="PFDavg", x=np.array([0, end]), y=np.full(2, average)),
    ]
    said = f"The PFD averages <b>{format_pfd(average)}</b>"
    if peak > float(chances.min()):
        said += f", and peaks at <b>{format_pfd(peak)}</b> just before a proof test"
    return f'<p class="life">{said}. The SIL goes by the average.</p>{svg(Drawing(axis, marks), height=260)}'
