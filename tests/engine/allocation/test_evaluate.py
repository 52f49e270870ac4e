"""`evaluate`, against closed forms and against the enumeration of every state of the units."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, special

import sparewise as sw
from papers import KETTELLE


def evaluated(mission_time=None, **columns):
    return sw.evaluate(sw.read_system(pd.DataFrame(columns), mission_time=mission_time))


def enumerated(stages):
    """The chance that every (p, k, n) stage has k units working."""
    total, owners = 0.0, [at for at, (_, _, n) in enumerate(stages) for _ in range(n)]
    for works in itertools.product((0, 1), repeat=len(owners)):
        if (np.bincount(owners, works) >= [k for _, k, _ in stages]).all():
            total += math.prod(stages[at][0] if up else 1 - stages[at][0] for at, up in zip(owners, works, strict=True))
    return total


def test_kettelles_system_as_built():
    built = sw.evaluate(sw.read_system(KETTELLE))
    assert built.reliability == pytest.approx(0.8 * 0.7 * 0.75 * 0.85)
    assert (built.usage, built.mean_life, built.warnings) == ({"cost": 11.4}, None, ())
    assert not built.design.proven_optimal
    assert "optimal" not in f"{built} {built.design} {built._repr_html_()}"


@pytest.mark.parametrize("seed", range(5))
def test_reliability_importance_and_ranking_match_enumeration(seed):
    rng = np.random.default_rng(seed)
    p, k, least = rng.uniform(0.5, 0.99, 3).round(3), rng.integers(1, 3, 3), rng.integers(1, 4, 3)
    built = evaluated(stage=list("abc"), reliability=p, k=k, min_units=np.maximum(k, least), cost=1)
    stages = list(zip(p, k, np.maximum(k, least), strict=True))
    assert built.reliability == pytest.approx(enumerated(stages), rel=1e-12)
    ranking = built.to_frame().set_index("stage")
    for at, name in enumerate("abc"):
        perfect, dead = (enumerated([*stages[:at], (x, *stages[at][1:]), *stages[at + 1 :]]) for x in (1, 0))
        assert built.importance[name] == pytest.approx(perfect - dead, rel=1e-12)
        assert ranking.loc[name, "reliability_if_perfect"] == pytest.approx(perfect, rel=1e-12)
    assert ranking["reliability_if_perfect"].is_monotonic_decreasing
    assert ranking["share"].sum() == pytest.approx(1)


def test_a_weak_stage_does_not_drown_the_nines_of_the_others():
    first = evaluated(stage=["weak", "sound"], failure_probability=[0.5, 1e-20], cost=1).to_frame().iloc[0]
    assert (first["stage"], first["unreliability_if_perfect"]) == ("weak", pytest.approx(1e-20, rel=1e-12, abs=0))


@pytest.mark.parametrize(
    ("columns", "hours"),
    [
        ({"mtbf": [100, 400], "k": [3, 1]}, 1 / (3 / 100 + 1 / 400)),
        ({"mtbf": [100], "k": [3], "common_cause": [0.1]}, 100 / (3 * 0.9 + 0.1)),
        ({"mtbf": [100], "k": [2], "min_units": [4]}, 100 * (1 / 2 + 1 / 3 + 1 / 4)),
        ({"mtbf": [100], "min_units": [3], "redundancy": ["standby"]}, 300),
        ({"mtbf": [100], "k": [2], "min_units": [4], "backup": ["each"]}, 100 * (4 / 2 - 4 / 3 + 1 / 4)),
        ({"weibull_scale": [100], "weibull_shape": [0.5]}, 200),
        ({"weibull_scale": [100, 100], "weibull_shape": [3, 3]}, 100 * math.gamma(4 / 3) / 2 ** (1 / 3)),
        (
            {"gamma_scale": [50, None], "gamma_shape": [2.5, None], "mtbf": [None, 300]},
            integrate.quad(lambda t: special.gammaincc(2.5, t / 50) * math.exp(-t / 300), 0, math.inf)[0],
        ),
    ],
)
@pytest.mark.parametrize("mission_time", [None, 10])
def test_mean_life_is_the_closed_form_with_or_without_a_mission(columns, hours, mission_time):
    assert evaluated(mission_time, **columns, cost=1).mean_life == pytest.approx(hours, rel=1e-8)


def test_without_a_mission_time_the_stages_are_ranked_by_failure_rate():
    built = evaluated(stage=["fan", "relay"], fpmh=[10, 5], quantity=[1, 6])
    assert (built.reliability, built.unreliability, built.design, built.importance) == (None, None, None, {})
    assert (built.units, built.usage) == ({"fan": 1, "relay": 6}, {"count": 7})
    ranking = built.to_frame()
    assert ranking["stage"].tolist() == ["relay", "fan"]
    assert ranking[["failure_rate", "share"]].to_numpy() == pytest.approx(np.array([[30e-6, 0.75], [10e-6, 0.25]]))
    assert "25,000 hours" in built._repr_html_()


def test_lives_beside_a_probability_need_a_mission_time_and_have_no_mean():
    columns = {"stage": ["a", "b"], "mtbf": [100, None], "reliability": [None, 0.9]}
    with pytest.raises(sw.InputError, match="mission"):
        evaluated(**columns)
    assert evaluated(10, **columns).mean_life is None


def test_the_first_alternative_that_can_be_built_is_taken_and_named():
    built = evaluated(
        stage=["pump"] * 3,
        part=["trio", "<b>", "plain"],
        reliability=[0.99, 0.9, 0.8],
        k=[3, 1, 1],
        max_units=2,
        cost=1,
    )
    assert built.parts == {"pump": {"<b>": 1}}
    assert "pump (<b>)" in built.warnings[0]
    assert "pump (&lt;b&gt;)" in built._repr_html_()
    assert "pump (&lt;b&gt;)" in built.design._repr_html_()


def test_a_table_of_units_gives_its_least_allowed_row():
    built = evaluated(stage=["a"] * 3, units=[3, 1, 2], reliability=[0.999, 0.9, 0.97], cost=[9, 2, 5], min_units=2)
    assert (built.units, built.usage, built.reliability, built.warnings) == (
        {"a": 2},
        {"cost": 5},
        pytest.approx(0.97),
        (),
    )


def test_ten_thousand_stages():
    mtbf = np.arange(10_000) * 1e3 + 1e6
    assert evaluated(mtbf=mtbf).mean_life == pytest.approx(1 / math.fsum(1 / mtbf), rel=1e-12)


def test_every_result_shows_the_tables_warnings_in_a_notebook():
    table = pd.DataFrame({"stage": ["brake", "door"], "failures": [0, 3], "operating hours": 1e5, "cost": 1})
    system, asked = sw.read_system(table, mission_time=1000), {"budget": {"cost": 4}}
    design = sw.solve(system, **asked)
    for result in (
        design,
        sw.evaluate(system),
        sw.whatif.compare(design, design),
        sw.whatif.assess(system, design.units),
        sw.whatif.improvements(system, **asked),
        sw.whatif.uncertainty(system, **asked, error_factor=2, samples=2),
    ):
        assert result._repr_html_().count("Warning:") == len(system.warnings) == 1
