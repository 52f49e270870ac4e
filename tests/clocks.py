"""A clock that moves only when it is read, so that time runs out at the same step of the work on every machine."""

from sparewise.support import watch
from sparewise.whatif import repeating


class Clock:
    def __init__(self, monkeypatch, tick):
        self.now, self.tick = 0.0, tick
        for module in (watch, repeating):
            monkeypatch.setattr(module, "time", self)

    def monotonic(self):
        self.now += self.tick
        return self.now

    time = monotonic

    def restart(self, tick):
        self.now, self.tick = 0.0, tick
