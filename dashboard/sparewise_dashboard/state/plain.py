"""An input's value as plain JSON data."""

import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from sparewise_dashboard.state.inputs import Input


def as_saved(declared: Input, value: Any) -> Any:
    return _plain(declared.to_data(value))


def _plain(value: Any) -> Any:
    """A notebook may set any kind of number. One that JSON cannot spell is kept as text."""
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="replace").decode()
    if isinstance(value, Mapping):
        return {_plain(str(name)): _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if value is None or isinstance(value, bool | np.bool_):
        return value if value is None else bool(value)
    if isinstance(value, Integral):
        return int(value)
    return float(value) if isinstance(value, Real) and math.isfinite(value) else str(value)
