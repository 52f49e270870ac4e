"""An interval is printed to the digits that its sample supports."""

import numpy as np
import pytest
from scipy import stats

from sparewise.whatif import Uncertainty
from sparewise.whatif.uncertain import format_interval


def sampled(median, count):
    failing = median * np.random.default_rng(0).lognormal(0, 0.5, count)
    return Uncertainty(None, failing, np.zeros(count, bool), None)


@pytest.mark.parametrize("median", [0.1, 1e-3, 1e-9])
@pytest.mark.parametrize("count", [200, 20_000])
def test_only_the_last_digit_is_in_doubt(median, count):
    truth = 1 - median * np.exp(0.5 * stats.norm.ppf([0.95, 0.05]))
    for text, end in zip(format_interval(sampled(median, count)), truth, strict=True):
        assert 0 < float(text) < 1
        assert abs(float(text) - end) < 10 * 10.0 ** -len(text.partition(".")[2])


def test_more_samples_earn_more_digits():
    few, many = (format_interval(sampled(0.01, count))[0] for count in (200, 100_000))
    assert len(few) == len("0.978") < len(many)
