"""Importing on first use. Each library here takes far longer to import than a small system takes to solve.

A module that names `pd` in an annotation begins with `from __future__ import annotations`.
"""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["Library", "exported", "moocore", "oxidd", "pd", "special"]


class Library:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # as `inspect` and `pickle` ask of everything that they meet
            raise AttributeError(name)
        found = vars(self)[name] = getattr(import_module(self._name), name)
        return found


if TYPE_CHECKING:
    import moocore
    import pandas as pd
    from oxidd import bdd as oxidd
    from scipy import special
else:
    moocore, pd, special = Library("moocore"), Library("pandas"), Library("scipy.special")
    oxidd = Library("oxidd.bdd")


def exported(package: str, homes: Mapping[str, str]) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`, given the module below it that holds each name, or that is it."""
    space = vars(sys.modules[package])

    def get(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module = import_module(f"{package}.{homes[name]}")
        return space.setdefault(name, module if homes[name] == name else getattr(module, name))

    return get, lambda: sorted({*space, *homes})
