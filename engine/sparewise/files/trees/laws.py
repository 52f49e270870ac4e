"""Open-PSA's built-in laws: the chance that a unit is failed at a time. A bad argument is a `ValueError`."""

import math

import numpy as np

from sparewise.support.arrays import Floats


def _require(holds: bool, words: str) -> None:
    if not holds:
        raise ValueError(words)


def exponential(rate: float, time: float) -> float:
    _require(min(rate, time) >= 0, "a rate or a time is negative")
    return -math.expm1(-rate * time)


def glm(on_demand: float, rate: float, repair: float, time: float) -> float:
    """A unit that may fail to start, and is repaired as soon as it fails."""
    _require(min(rate, repair, time) >= 0, "a rate or a time is negative")
    _require(0 <= on_demand <= 1, "the chance of failing on demand is not from 0 to 1")
    settled = exponential(rate + repair, time)
    return on_demand * (1 - settled) + (rate and rate / (rate + repair) * settled)


def weibull(scale: float, shape: float, shift: float, time: float) -> float:
    _require(
        min(scale, shape) > 0 and min(shift, time) >= 0, "a scale or a shape is not above 0, or a time is negative"
    )
    return -math.expm1(-math.exp(min(shape * math.log((time - shift) / scale), 50))) if time > shift else 0.0


def periodic_test(*given: float) -> float:
    """With 4 arguments a repair takes no time, and with 5 a test takes none and is perfect."""
    _require(min(given) >= 0, "an argument is negative")
    if len(given) == 4:
        rate, interval, first, time = given
        _require(interval > 0, "the time between tests is 0")
        return exponential(rate, time if time <= first else (time - first) % interval or interval)
    if len(given) == 5:
        rate, repair, interval, first, time = given
        return _tested(rate, 0, repair, interval, first, 0, 0, 1, 1, 0, time)
    return _tested(*given)


def _tested(*given: float) -> float:
    """A Markov chain over working, failed unseen, and in repair. A repair starts as the test ends."""
    rate, rate_in_test, repair, interval, first, harm, length, serves, coverage, botched, time = given
    _require(interval > 0 and length <= interval, "the time between tests is 0, or shorter than a test")
    _require(max(harm, coverage, botched) <= 1, "a probability is above 1")
    if time <= first:
        return exponential(rate, time)

    def running(hours: float) -> Floats:
        apart = abs(repair - rate)
        spread = exponential(apart, hours) / apart if apart else hours
        back = (1 - botched) * repair * spread * math.exp(-min(rate, repair) * hours)
        fails, mended = exponential(rate, hours), exponential(repair, hours)
        return np.array([[1 - fails, fails, 0], [0, 1, 0], [back, max(mended - back, 0), 1 - mended]])

    def testing(hours: float) -> Floats:
        fails, found = harm + (1 - harm) * exponential(rate_in_test, hours), np.array([0, 1 - coverage, coverage])
        return np.array([np.array([1 - fails, 0, 0]) + fails * found, found, running(hours)[2]])

    cycles, since = divmod(time - first, interval)
    _require(cycles < 1e15, "there are too many tests in the mission")
    state = running(first)[0] @ np.linalg.matrix_power(testing(length) @ running(interval - length), int(cycles))
    if since <= length and not serves:
        return 1 - float(state[2] * running(since)[2, 0])
    state = state @ testing(min(since, length)) @ running(max(since - length, 0))
    return min(float(state[1] + state[2]), 1.0)
