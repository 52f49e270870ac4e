"""A small SVG plot, drawn on the server."""

import math
from collections.abc import Iterable, Mapping
from html import escape

import numpy as np

from sparewise.support.arrays import Floats, Ints

_RIGHT, _TOP, _BOTTOM = 12, 8, 42

Values = Iterable[float]


class Axes:
    """Spans the given values with a margin, and clips whatever is drawn beyond them."""

    def __init__(self, x: Floats | Ints, y: Floats, width: int, height: int, left: int = 78) -> None:
        self.x_span, self.y_span = span_of(x), span_of(y)
        self._whole = x.dtype.kind == "i"
        self._left, self._width, self._height = left, width - left - _RIGHT, height - _TOP - _BOTTOM
        self._shapes: list[str] = []

    def pixel(self, x: float, y: float) -> tuple[float, float]:
        return self._x(x), self._y(y)

    def add(self, shape: str) -> None:
        self._shapes.append(shape)

    def line(self, x: Values, y: Values, kind: str) -> None:
        points = " ".join(f"{self._x(a):.1f},{self._y(b):.1f}" for a, b in zip(x, y, strict=True))
        self._shapes.append(f'<polyline class="{kind}" points="{points}"/>')

    def dots(self, x: Values, y: Values, kind: str, radius: float) -> None:
        self._shapes += [
            f'<circle class="{kind}" cx="{self._x(a):.1f}" cy="{self._y(b):.1f}" r="{radius}"/>'
            for a, b in zip(x, y, strict=True)
        ]

    def label(self, x: float, y: float, text: str, above: bool) -> None:
        """Above and left of a point, or below and right, clear of a rising curve; moved as need be to stay in view."""
        across, down, length = self._x(x), self._y(y), len(text) * (8.6 if self._width > 400 else 7)
        start = min(max(across - 12 - length if above else across + 12, 2), self._width - length)
        down = min(max(down + (-14 if above else 28), 14), self._height - 4)
        self._shapes.append(
            f'<text class="label end" x="{start + length:.1f}" y="{down:.1f}">{escape(text)}</text>'
            if above
            else f'<text class="label start" x="{start:.1f}" y="{down:.1f}">{escape(text)}</text>'
        )

    def caption(self, x: float, y: float, text: str) -> None:
        """Above and right of a minimum, clear of a curve that falls steeply to it and rises gently."""
        across = min(self._x(x) + 4 + 4.8 * len(text), self._width - 4.8 * len(text))
        self._shapes.append(f'<text class="label" x="{across:.1f}" y="{self._y(y) - 28:.1f}">{escape(text)}</text>')

    def svg(self, x_label: str, y_label: str, y_ticks: Mapping[float, str] | None = None) -> str:
        left, width, height = self._left, self._width, self._height
        y_ticks = y_ticks or {y: f"{y:.4g}" for y in ticks(self.y_span, height // 40)}
        marks = [
            f'<path class="grid" d="M{self._x(x):.1f},0v{height}"/>'
            f'<text x="{self._x(x):.1f}" y="{height + 17}">{x:,.10g}</text>'
            for x in ticks(self.x_span, width // 70, self._whole)
        ] + [
            f'<path class="grid" d="M0,{self._y(y):.1f}h{width}"/>'
            f'<text class="end" x="-6" y="{self._y(y) + 4:.1f}">{label}</text>'
            for y, label in y_ticks.items()
        ]
        return (
            f'<svg class="drawing" role="img" aria-label="{escape(y_label)} against {escape(x_label)}" '
            f'viewBox="{-left} {-_TOP} {width + left + _RIGHT} {height + _TOP + _BOTTOM}">{"".join(marks)}'
            f'<svg width="{width}" height="{height}">{"".join(self._shapes)}</svg>'
            f'<text class="rule" x="{width / 2}" y="{height + 36}">{escape(x_label)}</text>'
            f'<text class="rule" transform="translate({14 - left} {height / 2}) rotate(-90)">{escape(y_label)}</text>'
            "</svg>"
        )

    def _x(self, value: float) -> float:
        return (value - self.x_span[0]) / (self.x_span[1] - self.x_span[0]) * self._width

    def _y(self, value: float) -> float:
        return (self.y_span[1] - value) / (self.y_span[1] - self.y_span[0]) * self._height


def span_of(values: Floats | Ints) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    margin = (high - low or abs(high) or 1) * 0.06
    return low - margin, high + margin


def ticks(span: tuple[float, float], most: int, whole: bool = False) -> Floats:
    least = max((span[1] - span[0]) / most, 1 if whole else 1e-300)
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(decade * factor for factor in (1, 2, 5, 10, 20) if decade * factor >= least)
    return np.arange(math.ceil(span[0] / step), math.floor(span[1] / step) + 1, dtype=float) * step
