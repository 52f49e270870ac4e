import pandas as pd
import pytest
from scipy import stats

VOYAGE = pd.DataFrame(
    {"Item": ["pump", "seal"], "Qty": [2, 10], "MTBF": [4000, 5000], "Cost": [900, 5], "On hand": [1, 0]}
)


def test_the_answer_is_a_list_of_what_to_buy(run):
    line = "spares parts.csv --mission-time 2000 --measure protection --target 90%"
    answer = run(f"{line} --json", VOYAGE).json
    assert (answer["stock"], answer["to_buy"]) == ({"pump": 2, "seal": 8}, {"pump": 1, "seal": 8})
    assert answer["protection"] == pytest.approx(stats.poisson.cdf(2, 1) * stats.poisson.cdf(8, 4))
    assert answer["common_rule"]["usage"]["cost"] > answer["usage"]["cost"] == 940
    printed = run(line).out
    assert "for cost 940" in printed and "To the usual 95%" in printed


def test_refusals_have_their_exit_codes(run):
    assert run("spares parts.csv --target 0.9", VOYAGE).code == 2
    assert run("spares parts.csv --mission-time 2000 --target 0.99 --budget 5").code == 1
