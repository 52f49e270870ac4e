"""The time limit of a piece of work."""

import math
import time


class Watch:
    def __init__(self, seconds: float | None = None) -> None:
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        return max(self._deadline - time.monotonic(), 0.0)

    def expired(self) -> bool:
        return self.seconds_left == 0
