"""The marks of a staircase, described once for the live plot, the public plots and the reports.

A `Drawing` holds only text, numbers and flat arrays, so that `dataclasses.asdict` of it can be written as JSON.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from sparewise.model.measures import PFD, STOCK_MEASURES
from sparewise.model.safety import BOUNDS
from sparewise.stock.stock import label_of
from sparewise_dashboard.views.theme import BLUE, GREEN, GREY, ORANGE, PINK, VIOLET

CROWDED = 150  #: points, beyond which they are drawn small
PALE = 0.4  #: the opacity of a design that is no step, but uses less of another resource
FLOOR = 1e-300  #: a design that never fails still needs a place on a log axis
_REFERENCE_COLOURS = (VIOLET, "#d5502b", "#a08a5a")


class Points(NamedTuple):
    """Designs or stocks by rising price. A shortfall is 1 less the measure, or the backorders."""

    price: Any
    shortfall: Any
    columns: Mapping[str, Any] = {}  #: more about each, such as the words of its hover


class Band(NamedTuple):
    """A stretch of heights, shaded across the plot and named at its right edge."""

    label: str
    low: float
    high: float
    opacity: float  #: of its grey


SIL_BANDS = tuple(
    Band(f"SIL {level}", high / 10, high, 0.16 if level % 2 else 0.05) for level, high in enumerate(BOUNDS, 1)
)


@dataclass(frozen=True)
class Axis:
    """The `scale` is "nines", with shortfalls marked as the measure; "unreliability"; or plain "reliability"."""

    across: str  #: the title of the price
    measure: str
    scale: str
    log: bool
    x_range: tuple[float, float] = (0, 1)  #: from left to right, for a back end that does not find its own
    y_range: tuple[float, float] = (0, 1)  #: from the foot to the top
    up: str = ""  #: the title of the heights, if not the measure's

    @property
    def bands(self) -> tuple[Band, ...]:
        return SIL_BANDS if self.measure == PFD.name and self.log else ()

    @property
    def falls(self) -> bool:
        """Whether the measure is a count or a PFD to be brought down, and not a chance of working."""
        return self.measure == PFD.name or (self.measure in STOCK_MEASURES and STOCK_MEASURES[self.measure].falls)

    @property
    def by_nines(self) -> bool:
        """Whether the heights are shortfalls that run downward, and are marked with the measure."""
        return self.scale == "nines" and not self.falls

    @property
    def title(self) -> str:
        if self.up or self.measure == PFD.name:
            return self.up or "PFDavg" + ", log scale" * self.log
        if self.scale == "unreliability":
            return f"un{self.measure}"
        return label_of(self.measure) + (", log scale" if self.falls else ", nines evenly spaced") * self.log

    def height(self, shortfall: Any) -> Any:
        if self.log:
            return np.maximum(shortfall, FLOOR)
        return 1 - np.asarray(shortfall) if self.scale == "reliability" and not self.falls else np.asarray(shortfall)


@dataclass(frozen=True, eq=False)
class Mark:
    """A line or a set of markers. Marks with one label are one entry of the key."""

    name: str
    label: str
    colour: str
    shape: str  #: "steps", "line" or "dashed"; or "circle", "diamond" or "square"
    size: float = 2  #: in pixels: the width of a line, or of a marker
    outline: float = 0  #: the width of a marker's edge, which is white unless the marker is hollow
    hollow: bool = False
    x: Any = ()
    y: Any = ()
    columns: Mapping[str, Any] = field(default_factory=dict)

    @property
    def is_line(self) -> bool:
        return self.shape in ("steps", "line", "dashed")

    @property
    def path(self) -> tuple[Any, Any]:
        """The points to join, with the corner of each step."""
        return (self.x.repeat(2)[1:], self.y.repeat(2)[:-1]) if self.shape == "steps" else (self.x, self.y)


@dataclass(frozen=True, eq=False)
class Drawing:
    axis: Axis
    marks: list[Mark]  #: from the back to the front


LOOKS = {  #: every kind of mark, from the back to the front; {} in a label is "design" or "stock"
    mark.name: mark
    for mark in (
        Mark("reference_lines", "", VIOLET, "steps"),
        Mark("stairs", "undominated {}s", BLUE, "steps"),
        Mark("formula", "formula", PINK, "line"),
        Mark("limit", "budget", GREY, "line"),
        Mark("steps", "undominated {}s", BLUE, "circle", 6),
        Mark("hull", "Lagrange hull", ORANGE, "dashed", 1.5),
        Mark("vertices", "Lagrange hull", ORANGE, "diamond", 13, 1.3, hollow=True),
        Mark("reference_points", "", VIOLET, "square", 17, 2),
        Mark("built", "as built", PINK, "circle", 23, 2.5, hollow=True),
        Mark("chosen", "chosen {}", GREEN, "circle", 15, 2),
    )
}


def draw(
    axis: Axis,
    *,
    of: str = "design",
    budget: float | None = None,
    target: float | None = None,
    end: float | None = None,
    references: Sequence[tuple[str, Points | None, Points | None]] = (),
    is_sample: bool = False,
    labels: Mapping[str, str] | None = None,
    **given: Points | None,
) -> Drawing:
    """A mark for each of the `given` points, which go by their names in `LOOKS`, as do any `labels` of their own.

    The stairs run on to the price `end`. A `target` is a shortfall, and is drawn in place of a `budget`. A reference
    has a label, its stairs and its design. Unless `vertices` is given, a hull has its own while they stay apart.
    """
    names = {name: look.label.format(of) for name, look in LOOKS.items()}
    if is_sample:
        names |= dict.fromkeys(("stairs", "steps"), f"sampled {of}s") | dict.fromkeys(
            ("hull", "vertices"), "their hull"
        )
    names |= labels or {}

    def placed(name: str, points: Points, label: str = "", **look: Any) -> Mark:
        x, y, count = np.asarray(points.price, float), axis.height(points.shortfall), len(points.price)
        if name == "stairs" and count and end is not None:
            x, y = np.append(x, max(x[-1], end)), np.append(y, y[-1])
        if name == "steps" and count > CROWDED:
            look["size"] = 4 if "shade" in points.columns else 3 if count < 1000 else 2
        if name == "vertices" and count > CROWDED / 3:
            look["size"] = 7 if count <= CROWDED else 3
        return replace(LOOKS[name], x=x, y=y, columns=points.columns, label=label or names[name], **look)

    if (hull := given.get("hull")) and len(hull.price) <= CROWDED:
        given.setdefault("vertices", hull)
    marks = [placed(name, points) for name, points in given.items() if points]
    if target is not None:
        marks.append(placed("limit", Points(axis.x_range, [target] * 2), label="target"))
    elif budget is not None:
        marks.append(replace(LOOKS["limit"], x=np.full(2, float(budget)), y=np.array(axis.y_range)))
    for (label, *both), colour in zip(references, _REFERENCE_COLOURS, strict=False):
        kinds = zip(("reference_lines", "reference_points"), both, strict=True)
        marks += [placed(name, points, label=label, colour=colour) for name, points in kinds if points]
    return Drawing(axis, sorted(marks, key=lambda mark: [*LOOKS].index(mark.name)))
