"""Assemblies that are copied whole: how they are read, their figures, and what is refused."""

import io
import math
import pickle
from itertools import product

import pytest

import sparewise as sw
from sparewise.model.design import changed_stages, parts_in_use, units_by_row
from sparewise.whatif.advice import advice

TRAINS = """Level,Item,Qty,Redundancy,MTBF (h),MTTR (h),Unit cost
1,Feed,,3 x 50%,,,5
2,Pump,2,1oo2,150,30,40
2,Motor,,,450,12,18
1,Flush,,2 x 100%,,,
2,Pump,,,700,6,4
1,Cooler,,,1800,60,90
"""
STRING = """stage,parent,min_units,redundancy,quantity,fit,dormant_factor,power,standby_power
string,,2,standby,,,,1,0
receiver,string,,,,2100,{},10,2
decoder,string,,,2,700,,3,0
"""
RADIO = """stage,parent,k,reliability,cost
radio,,1,,1.5
amplifier,radio,,0.82,3
filter,radio,,0.9,0.7
battery,,,0.88,2.2
"""


def read(text, **settings):
    return sw.read_system(io.BytesIO(text.encode()), **settings)


def test_outages_are_those_of_every_state():
    units = [(150, 30), (150, 30), (450, 12)] * 3 + [(700, 6)] * 2 + [(1800, 60)]

    def works(up):
        return sum((up[at] or up[at + 1]) and up[at + 2] for at in (0, 3, 6)) >= 2 and any(up[9:11]) and up[11]

    down = stops = 0
    for up in product((0, 1), repeat=12):
        chance = math.prod(unit[1 - x] / sum(unit) for unit, x in zip(units, up, strict=True))
        if not works(up):
            down += chance
        else:
            stops += chance * sum(1 / units[i][0] for i in range(12) if up[i] and not works((*up[:i], 0, *up[i + 1 :])))
    found = sw.evaluate(read(TRAINS))
    assert found.unavailability == pytest.approx(down, rel=1e-12)
    assert found.outages_per_year == pytest.approx(8760 * stops, rel=1e-12)
    assert found.warnings == ()


def test_twelve_nines():
    found = sw.evaluate(read("stage,parent,voting,mtbf,mttr\nt,,1oo3,,\na,t,,2e4,1\nb,t,,2e4,1"))
    q = (2 * 2e4 + 1) / 20001**2
    assert found.unavailability == pytest.approx(q**3, rel=1e-12, abs=0)
    assert found.outages_per_year == pytest.approx(8760 * 3 * q**2 * (1 - q) * 1e-4, rel=1e-12, abs=0)


def test_subtotals_and_names():
    design = sw.evaluate(read(TRAINS)).design
    assert design.units == {"Feed": 3, "Pump (Feed)": 2, "Motor": 1, "Flush": 2, "Pump (Flush)": 1, "Cooler": 1}
    assert design.to_frame()["cost"].tolist() == [309, 240, 54, 8, 8, 90]
    assert design.to_frame()["parent"].tolist() == ["", "Feed", "Feed", "", "Flush", ""]
    assert design.to_dict()["assemblies"]["Feed"]["usage"] == {"cost": 309}
    assert list(design.importance) == ["Feed", "Flush", "Cooler"]
    assert design.single_points == ("Cooler",)
    assert len(parts_in_use(design)) == len(units_by_row(design)) == 6


@pytest.mark.parametrize(
    "text",
    [
        TRAINS,
        "WBS,Item,Qty,k,FIT\n1,Plant,1,,\n1.1,Rack,2,1,\n1.1.1,Tray,3,,\n1.1.1.1,Fan,2,,9\n1.2,Bus,1,,4",
        "level,stage,k,fit\n1,A,1,\n2,card,2,\n3,cpu,,5\n1,B,1,\n2,card,1,\n3,cpu,,7",
        "level,stage,part,voting,fit\n1,A,,1oo2,\n2,cpu,x,,5\n2,cpu,y,,6\n1,B,,1oo1,\n2,cpu,x,,7",
        "Level,Item,Voting,Failure mode,FIT\n1,A,1oo2,,\n2,Pump,,leak,5\n2,,,seize,6\n1,B,1oo2,,\n2,Pump,,leak,7",
        STRING.format(0.1),
    ],
)
def test_the_table_reads_back(text):
    system = read(text, mission_time=1e6)
    again = sw.read_system(system.table, mission_time=1e6)
    assert len(system.parents) > 0 and again.parents == system.parents
    assert (again.stages, again.parts) == (system.stages, system.parts)
    assert again.table.equals(system.table)


def test_a_flattened_assembly_multiplies_within_one_copy():
    system = read("Level,Item,Qty,k,FIT\n1,Rack,2,1,\n2,Tray,3,,\n3,Fan,2,,9\n1,Box,4,,\n2,Bus,1,,4")
    assert sw.evaluate(system).units == {"Rack": 2, "Fan": 6, "Bus": 4}
    assert sw.evaluate(system).mean_life == pytest.approx(1e9 * (2 / 70 - 1 / 124), rel=1e-9)


def test_mean_life_with_spares_inside():
    found = sw.evaluate(read("stage,parent,voting,failure_rate\nt,,1oo2,\na,t,1oo2,0.01"))
    assert found.mean_life == pytest.approx(100 * (1 + 1 / 2 + 1 / 3 + 1 / 4), rel=1e-9)
    curve = found._built.reliability_over_time([50])
    assert curve.iloc[0] == pytest.approx(1 - (1 - math.exp(-0.5)) ** 4, rel=1e-12)


@pytest.mark.parametrize("factor", ["", 0.5])
def test_a_waiting_copy_is_one_unit(factor):
    system = read(STRING.format(factor), mission_time=1e5)
    alone = f"stage,min_units,redundancy,fit,dormant_factor\nstring,2,standby,3500,{0.6 * (factor or 0)}"
    ours, other = sw.evaluate(system), sw.evaluate(read(alone, mission_time=1e5))
    assert (ours.unreliability, ours.mean_life) == pytest.approx((other.unreliability, other.mean_life), rel=1e-9)
    assert ours.design.to_frame()["power"].tolist() == [19, 12, 6]
    best = sw.solve(system, budget={"power": 24})
    assert best.units == {"string": 4, "receiver": 1, "decoder": 2} and best.usage == {"power": 23}
    with pytest.raises(sw.InputError, match="stays as built"):
        system.with_locks({"receiver": 2})


@pytest.mark.parametrize("settings", [{}, {"measure": "reliability", "mission_time": 5000}])
def test_crews_mend_a_copy_in_the_mean_time_by_rate(settings):
    ours = read("stage,parent,voting,crews,failure_rate,mttr\nt,,2oo3,2,,\na,t,,,1e-4,10\nb,t,,,3e-4,30", **settings)
    other = read("stage,voting,crews,failure_rate,mttr\nt,2oo3,2,4e-4,25", **settings)
    for name in ("unreliability", "mean_life" if settings else "outages_per_year"):
        assert getattr(sw.evaluate(ours), name) == pytest.approx(getattr(sw.evaluate(other), name), rel=1e-9)
    assert sw.solve(ours, budget=10).loss == pytest.approx(sw.solve(other, budget=5).loss, rel=1e-9)


def test_any_kind_of_stage_may_lie_in_an_active_copy():
    rows = "a,{0},x,,,0.8,2,0.1\na,{0},y,,,0.9,3,\nb,{0},,,standby,0.7,1,\n"
    head = "stage,parent,part,max_units,redundancy,reliability,cost,common_cause\n"
    boxed, flat = (read(head + text, mixing=True) for text in ("box,,,1,,,,\n" + rows.format("box"), rows.format("")))
    for budget in (5, 9, 14):
        ours, other = sw.solve(boxed, budget=budget), sw.solve(flat, budget=budget)
        assert ours.loss == pytest.approx(other.loss, rel=1e-12) and ours.parts["a"] == other.parts["a"]


def test_locks_redesign_and_what_if():
    system = read(RADIO)
    best, locked = sw.solve(system, budget=17), sw.solve(system.with_locks({"filter": 1, "radio": 1}), budget=17)
    assert locked.units["filter"] == 1 < best.units["filter"] and locked.loss > best.loss
    assert sw.solve(sw.read_system(locked.system), budget=17).units == locked.units
    assert [now.name for now, _ in changed_stages(best, locked)] == [
        x for x, n in best.units.items() if n != locked.units[x]
    ]
    assert "filters in each radio" in advice(locked, best)
    assert sw.whatif.assess(system, locked.units).design.loss == pytest.approx(locked.loss)
    assert set(sw.whatif.improvements(system, budget={"cost": 17})["stage"]) == {"amplifier", "filter", "battery"}
    assert pickle.loads(pickle.dumps(best._chosen)).inside(0).units.tolist() == list(best.units.values())[1:3]
    assert sw.whatif.uncertainty(system, budget={"cost": 17}, error_factor=1, samples=2).design.units == best.units
    assert sw.solve(read(TRAINS, redesign=True), target=0.5).units["Pump (Feed)"] == 1
    assert "Pump (Feed)" in sw.solve(read(TRAINS), target=0.5).remarks[0]


def test_an_assembly_may_be_left_out_of_a_structure():
    system = read("stage,parent,min_units,k,reliability,cost\nt,,0,1,,9\na,t,,,0.9,9\nb,,,,0.8,1", structure="t or b")
    best = sw.solve(system, budget=3)
    assert best.units == {"t": 0, "a": 0, "b": 3} and best.to_frame()["cost"].tolist() == [0, 0, 3]
    assert sw.whatif.assess(system, best.units).design.loss == best.loss


@pytest.mark.parametrize(
    ("text", "settings", "words"),
    [
        ("redundancy,weibull_scale,weibull_shape\nt,,standby,,\na,t,,9,2", {}, "one unit.*ages"),
        ("redundancy,voting,fit\nt,,standby,,\na,t,,1oo2,2", {}, "one unit.*spare units"),
        ("redundancy,common_cause,fit\nt,,standby,,\na,t,,0.1,2", {}, "one unit.*common cause"),
        ("redundancy,availability\nt,,standby,\na,t,,0.9", {}, "one unit.*MTTR"),
        ("k,mtbf,mttr\nt,,1,,\na,t,,90,1", {"measure": "reliability", "mission_time": 9}, "repair during a mission"),
        ("k,mtbf,mttr,turnaround\nt,,1,,,\na,t,,90,1,50", {"shelf": True}, "shelf.*assembly"),
        ("k,fit,fed_by\nt,,1,,\na,t,,1,b\nb,,,1,", {}, "feeders to the outermost"),
        ("k,fit\nt,,1,\na,t,,1\nb,,,1", {"structure": "a or b"}, "inside the assembly 't'"),
        ("k,fit\nt,,1,\na,t,,1\nt,,,2", {}, "cannot be one of several alternatives"),
        ("quantity,voting,fit\nbox,,2,,\nt,box,,1oo2,\na,t,,,1", {}, "within 2 separate"),
    ],
)
def test_what_has_no_exact_model_is_refused(text, settings, words):
    with pytest.raises(sw.InputError, match=words):
        read("stage,parent," + text, **settings)


def test_other_questions_refuse_by_name():
    with pytest.raises(sw.InputError, match=r"assemblies.*'radio'"):
        sw.solve(read(RADIO), budget=17, method="kettelle")
    with pytest.raises(sw.InputError, match="redundant assembly"):
        sw.spares(io.BytesIO(TRAINS.encode()), target=0.9, mission_time=100)
    with pytest.raises(sw.InfeasibleError, match=r"least cost needed is 7\.4"):
        sw.solve(read(RADIO), budget=7)
    with pytest.raises(sw.InfeasibleError, match=r"highest reliability within reach is 0\.99"):
        sw.solve(read("stage,parent,max_units,reliability\nt,,2,\na,t,1,0.9"), target=0.999)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("k,fit,cost\nt,,1,,7\na,t,,1,3\nb,t,,1,4", "cost of 't' equals that of its parts"),
        ("k,reliability\nt,,1,0.5\na,t,,0.9", "not used for assembly 't'"),
        ("k,fit\ntrain,,1,\na,train,,1\nb,trian,,1", "'trian' is no row"),
        ("k,fit\nt,,1,50\na,t,,1", "not the sum"),
        ("min_units,redundancy,fit,power,standby_power\nt,,2,standby,,,0\na,t,,,1,5,", "only the assembly's own"),
    ],
)
def test_an_assemblys_own_figures_are_not_dropped_in_silence(text, words):
    assert words in " ".join(read("stage,parent," + text).warnings)
