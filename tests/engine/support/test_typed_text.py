"""Every argument takes what the page prints, and refuses what has two meanings."""

from decimal import Decimal

import pandas as pd
import pytest

import sparewise as sw
from sparewise.files.formats.table import csv_bytes
from sparewise.support.display import format_hours, format_period, format_total
from sparewise.support.formatting import format_amount
from sparewise.support.validation import exact, fraction, hours, whole

AMOUNTS = {
    **dict.fromkeys(["5,000", "5k", "5 K", "$5,000.00", "5 000", "5\N{NO-BREAK SPACE}000", "5k€", "USD 5e3"], "5000"),
    **dict.fromkeys(["1.2M", "$1.2m", "1.2 million", "1,200k", "1,200,000"], "1200000"),
    **{"$60": "60", "£0.10": "0.1", "9 units": "9", "-$5": "-5", "0k": "0", "1.005k": "1005", "1.250": "1.25"},
}
TIMES = {
    **dict.fromkeys(["1 yr 6 mo", "1y6mo", "1 year, 6 months", "1 year and 6 months", "18 mo", "1,5 years"], 13140),
    **{"8,760": 8760, "5k": 5000, "2 wk 3 d 4 h": 412, "1e3 years": 8760e3, "5 x1000 h": 5000, "1,000 days": 24000},
}


@pytest.mark.parametrize(("text", "number"), AMOUNTS.items())
def test_an_amount(text, number):
    assert exact(text, "budget") == Decimal(number)


@pytest.mark.parametrize("text", ["5,00", "0,500", "1,000 000", "5m", "5 kg", "$5€", "5kk", "k", "$", "5%", "1e289k"])
def test_a_doubtful_amount_is_refused(text):
    with pytest.raises(sw.InputError, match="budget must be a finite number"):
        exact(text, "budget")


@pytest.mark.parametrize("read", [whole, fraction, hours])
def test_only_an_amount_can_be_money(read):
    with pytest.raises(sw.InputError):
        read("$1", "figure")


@pytest.mark.parametrize(("text", "length"), TIMES.items())
def test_a_time(text, length):
    assert hours(text, "time") == length


@pytest.mark.parametrize("text", ["1 yr 6", "1y6m", "6 mo 1 yr", "1 yr 1 yr", "-1 d 30 h", "1 yr -6 mo", "0 d", "soon"])
def test_a_doubtful_time_is_refused(text):
    with pytest.raises(sw.InputError, match="mission time"):
        hours(text, "mission time")


@pytest.mark.parametrize("number", [0.25, 60, 5000, 13140, 87600, 1_360_000, 2e15])
def test_what_is_printed_reads_back(number):
    assert float(exact(format_amount(number), "cost")) == float(exact(format_total(number), "cost")) == number
    assert hours(format_period(number), "time") == hours(format_hours(number), "time") == pytest.approx(number, 1e-5)


def test_python_takes_the_same_text():
    system = sw.read_system(pd.DataFrame({"stage": ["a"], "reliability": 0.5, "cost": 1000}))
    assert sw.solve(system, budget={"cost": "$5k"}).units == {"a": 5}
    policy = sw.standby_policy(rate=1, unit_cost="$1", replacement_cost=2, horizon="1 yr 6 mo", time_unit="years")
    assert policy.horizon == 1.5


def test_a_download_has_no_binary_noise_and_keeps_its_nines():
    table = pd.DataFrame({"x": [4.6080000000000005, 0.1 + 0.2, 1 - 2**-53, float("nan")], "n": 1})
    assert csv_bytes(table).decode("utf-8-sig").split() == ["x,n", "4.608,1", "0.3,1", "0.9999999999999999,1", ",1"]
