"""Tables in the forms that programs hold them, changed systems, and results as plain data."""

import io
import json
import math

import numpy as np
import pandas as pd
import pytest

import sparewise as sw

COLUMNS = {"stage": ["fan", "board"], "reliability": [0.8, 0.9], "cost": [5, 2]}
FRAME = pd.DataFrame(COLUMNS)
CSV = FRAME.to_csv(index=False)


def workbook():
    FRAME.to_excel(content := io.BytesIO(), index=False)
    return io.BytesIO(content.getvalue())


@pytest.mark.parametrize(
    "source",
    [
        lambda: COLUMNS,
        lambda: FRAME.to_dict(),
        lambda: FRAME.to_dict("records"),
        lambda: FRAME.set_index("stage").to_dict("index"),
        lambda: FRAME.set_index("stage").to_dict(),
        lambda: FRAME.set_index("stage"),
        lambda: FRAME.set_index("stage").rename_axis(None),
        lambda: FRAME.set_index("stage").rename_axis("Gadget"),
        lambda: FRAME.set_axis(["x", "y"]),
        lambda: FRAME.set_axis([7, 3]),
        lambda: io.StringIO(CSV),
        lambda: io.BytesIO(CSV.encode("utf-16")),
        workbook,
    ],
)
def test_a_table_may_come_in_any_form(source):
    built = sw.evaluate(sw.read_system(source()))
    assert (built.units, built.usage, built.warnings) == ({"fan": 1, "board": 1}, {"cost": 7}, ())
    assert built.reliability == pytest.approx(0.72)


def test_records_may_leave_cells_out_and_an_index_may_hold_alternatives():
    records = [{"stage": "a", "reliability": 0.9, "k": 2}, {"stage": "b", "mtbf": 100}]
    assert sw.evaluate(sw.read_system(records, mission_time=1)).reliability == pytest.approx(0.81 * math.exp(-0.01))
    frame = FRAME.assign(stage="pump", part=["old", "new"]).set_index(["stage", "part"]).rename_axis([None, None])
    assert sw.solve(sw.read_system(frame), budget=4).parts == {"pump": {"new": 2}}


@pytest.mark.parametrize(
    ("source", "words"), [(5, "not a int"), ([1], "not a list"), ({"a": [1], "b": [1, 2]}, "dict")]
)
def test_anything_else_is_refused(source, words):
    with pytest.raises(sw.InputError, match=words):
        sw.read_system(source)


def test_a_changed_system_keeps_everything_else():
    table = {"Item": ["a", "b", "007"], "Part no.": ["01", "02", "03"], "MTBF (years)": [1, 2, 50], "Slots": [1, 2, 1]}
    system = sw.read_system(table, mission_time="1 year", structure="a or b").with_resources(["Slots"])
    frame = system.to_frame()
    assert frame["mtbf"].tolist() == [8760, 17520, 438000] and frame["Part no."].tolist() == ["01", "02", "03"]
    assert system.table["mtbf"][0] == "8760"
    frame["mtbf"] *= 2
    for changed in (sw.read_system(frame, like=system), sw.read_system(system, mission_time="6 months")):
        wanted = (1 - math.expm1(-0.5) * math.expm1(-0.25)) * math.exp(-0.01)
        assert sw.evaluate(changed).reliability == pytest.approx(wanted)
        assert (changed.stage_names, changed.resources, changed.warnings) == (("a", "b", "007"), ("Slots",), ())
    assert sw.read_system(system, structure="").network is None


@pytest.mark.parametrize("measure", ["availability", "reliability"])
def test_a_system_read_again_is_the_same(measure):
    table = {"stage": list("aab"), "mtbf": [900, 700, 50], "mttr": 4, "crews": 1, "cost": [3, 2, 1]}
    system = sw.read_system(table, mission_time=100, measure=measure)
    again = sw.read_system(system.to_frame(), like=system)
    assert (again.parts, again.stages, again.measure, again.period) == (
        system.parts,
        system.stages,
        measure,
        system.period,
    )


def test_an_availability_has_its_own_name():
    system = sw.read_system({"stage": ["a"], "mtbf": [99], "mttr": [1], "cost": [1]})
    best, built, front = sw.solve(system, budget=2), sw.evaluate(system), sw.frontier(system, budget={"cost": 2})
    assert (best.availability, built.unavailability) == pytest.approx((0.9999, 0.01))
    assert front.availability.tolist() == pytest.approx([0.99, 0.9999])
    for result in (best, built, front):
        assert result.to_frame()["availability"].equals(result.to_frame()["reliability"])
        assert "reliability" not in result._repr_html_()
    assert sw.solve(sw.read_system(COLUMNS), budget=9).availability is None


def test_every_result_is_plain_data():
    system = sw.read_system(COLUMNS, structure="fan or board")
    best = sw.solve(system, budget=9)
    results = {
        "units": best,
        "shares": sw.evaluate(system),
        "designs": sw.frontier(system, budget={"cost": 9}),
        "stock": sw.spares({"item": ["a"], "mtbf": [900], "turnaround": [500], "cost": [1]}, target=0.9),
        "policy": sw.standby_policy(rate=1, unit_cost=1, replacement_cost=2, horizon=3),
        "investment": sw.invest({"stage": ["a", "a"], "cost": [1, 9], "reliability": [0.9, 0.99]}, budget=5),
        "after": sw.whatif.compare(best, best),
        "same_resources": sw.whatif.assess(system, best.units),
        "interval": sw.whatif.uncertainty(best, error_factor=2, samples=3),
    }
    for key, result in results.items():
        found = json.loads(json.dumps(result.to_dict(), allow_nan=False))
        assert found[key] and found["warnings"] == []


def test_a_policy_takes_arrays():
    policy, times = (
        sw.standby_policy(rate=1, unit_cost=1, replacement_cost=2, horizon=10),
        np.array([[0.2, 1], [3.5, 10]]),
    )
    assert policy.units_at(times).tolist() == [[policy.units_at(x) for x in row] for row in times.tolist()]
    assert policy.cost_at(times)[1, 1] == pytest.approx(15.636106) and type(policy.units_at(1)) is int
    with pytest.raises(sw.InputError, match="beyond the horizon"):
        policy.cost_at([1, 11])


def test_uncertainty_takes_a_design_as_it_stands():
    system = sw.read_system(COLUMNS)
    poor = sw.whatif.assess(system, {"fan": 1, "board": 6}).design
    doubt = sw.whatif.uncertainty(poor, error_factor=1.2, samples=20)
    assert doubt.design is poor and doubt.chance_beaten == 1 and doubt.interval[0] < 0.8 < doubt.interval[1]
