"""Results that all of a server's visitors share, so that a class works out an example once."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from sparewise.model.system import System

Value = TypeVar("Value")


class Shared(Generic[Value]):
    """Keeps the `most` values that were last used. Nobody may change one.

    No thread waits for another's work, which its visitor may cancel. Two may do the same work, and get the same value.
    """

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, threading.Lock()
        self._kept: OrderedDict[Hashable, Value] = OrderedDict()

    def get(self, key: Hashable, make: Callable[[], Value], keep: Callable[[Value], bool] = lambda _: True) -> Value:
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
                return self._kept[key]
        if not keep(value := make()):
            return value
        with self._lock:
            value = self._kept.setdefault(key, value)
            if len(self._kept) > self._most:
                self._kept.popitem(last=False)
        return value

    def __contains__(self, value: object) -> bool:
        with self._lock:
            return any(each is value for each in self._kept.values())


#: The systems of the examples, under the settings that visitors have tried. A user's own is never here.
EXAMPLE_SYSTEMS: Shared[System] = Shared(24)
