import pandas as pd
import pytest

POINTS = pd.DataFrame({"stage": [*"aabb"], "cost": [10, 100] * 2, "reliability": [0.9, 0.95] * 2})


def test_equal_stages_share_equally_and_extrapolation_is_flagged(run):
    result = run("invest parts.csv --budget 300 --json", POINTS)
    assert result.json["investment"] == pytest.approx({"a": 150, "b": 150})
    assert "Outside the fitted range" in result.err
    assert "Reliability 0.902500 for 200" in run("invest parts.csv --target 0.9025").out
    assert run("invest parts.csv").code == 2
