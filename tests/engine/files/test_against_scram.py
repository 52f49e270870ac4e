"""SCRAM agrees with us, on files that we read and on files that we export. It prints six digits."""

import io
import json
import os
import random
import re
import shutil
import subprocess

import pytest

import sparewise as sw
from sparewise.support import limits
from sparewise_dashboard.cli import main


@pytest.fixture
def scram(tmp_path):
    if not shutil.which("scram"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("SCRAM is not installed")

    def top(text, hours=8760):
        (path := tmp_path / "tree.xml").write_text(text, encoding="utf-8")
        options = ["--bdd", "--probability", "true", "--ccf", "true", "--mission-time", str(hours)]
        done = subprocess.run(["scram", *options, str(path)], capture_output=True, text=True, timeout=60, check=False)
        assert done.returncode == 0, done.stderr
        (found,) = re.findall(r'<sum-of-products[^>]* probability="([^"]+)"', done.stdout)
        return pytest.approx(float(found), rel=1e-5)

    return top


def call(tag, *arguments):
    return f"<{tag}>{''.join(x if isinstance(x, str) else f'<float value={str(x)!r}/>' for x in arguments)}</{tag}>"


def laws(rng):
    time, rate, chance, between = "<system-mission-time/>", rng.uniform(1e-4, 1e-3), rng.uniform(0.05, 0.4), rng.uniform
    tests = between(100, 400), between(10, 300)
    return [
        call("mul", chance, 1),
        call("exponential", '<parameter name="rate"/>', time),
        call("exponential", call("lognormal-deviate", rate, 3, 0.95), call("div", time, 2)),
        call("Weibull", between(1500, 4000), between(0.5, 3), rng.choice([0, 100]), time),
        call("GLM", chance, rate, between(1e-3, 1e-2), time),
        call("periodic-test", rate, *tests, time),
        call("periodic-test", rate, 0.02, *tests, time),
        call("periodic-test", rate, 2 * rate, 0.02, *tests, 0.03, between(5, 95), rng.randint(0, 1), 0.8, 0.1, time),
        call("sub", 1, call("exp", call("neg", call("mul", rate, time)))),
        call("mean", call("uniform-deviate", 0.1, 0.3), call("beta-deviate", 2, 30), call("gamma-deviate", 2, 0.01)),
        call("ite", call("gt", time, 900), call("pow", chance, 2), call("lognormal-deviate", -4, 0.3)),
    ]


def random_tree(rng):
    events = laws(rng)
    named = [f'<basic-event name="e{n}"/>' for n in range(len(events) + 3)] + ['<house-event name="h"/>']
    unused, gates = rng.sample(named, len(named)), []
    kinds = ["and", "or", "atleast"] * 2 + ["not", "xor", "nand", "nor"] * rng.randint(0, 1)
    while len(unused) > 1:
        kind = rng.choice(kinds)
        count = {"not": 1, "xor": 2}.get(kind, 3)
        inputs, unused = unused[: max(count - 1, 1)], unused[max(count - 1, 1) :]
        inputs += rng.sample([x for x in named if x not in inputs], count - len(inputs))
        formula = call(kind, *inputs).replace("<atleast>", '<atleast min="2">')
        gates.append(f'<define-gate name="g{len(gates)}">{formula}</define-gate>')
        named.append(f'<gate name="g{len(gates) - 1}"/>')
        unused.append(named[-1])
    group = call("members", *named[len(events) : len(events) + 3]) + call("distribution", rng.choice(events))
    return call(
        "opsa-mef",
        f'<define-fault-tree name="t">{"".join(gates)}</define-fault-tree>',
        f'<define-CCF-group name="all" model="beta-factor">{group}{call("factor", 0.2)}</define-CCF-group>',
        call(
            "model-data",
            *(f'<define-basic-event name="e{n}">{law}</define-basic-event>' for n, law in enumerate(events)),
            f'<define-house-event name="h"><constant value="{rng.choice(["true", "false"])}"/></define-house-event>',
            '<define-parameter name="rate"><float value="3e-4"/></define-parameter>',
        ),
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_random_tree_is_read_and_exported_alike(seed, scram):
    rng = random.Random(seed)
    text, hours = random_tree(rng), rng.randint(300, 2000)
    system = sw.read_system(io.StringIO(text), mission_time=hours)
    assert sw.evaluate(system).unreliability == scram(text, hours) == scram(sw.export(system)).expected


@pytest.mark.parametrize("seed", range(3))
def test_each_law_by_itself(seed, scram):
    rng = random.Random(seed)
    for law in laws(rng):
        tree = '<define-fault-tree name="t"><define-gate name="g"><event name="e"/></define-gate></define-fault-tree>'
        data = f'<define-basic-event name="e">{law}</define-basic-event>'
        data += '<define-parameter name="rate"><float value="3e-4"/></define-parameter>'
        text, hours = call("opsa-mef", tree, call("model-data", data)), rng.randint(200, 2000)
        assert sw.evaluate(sw.read_system(io.StringIO(text), mission_time=hours)).unreliability == scram(text, hours)


ABCD = "stage,reliability,cost\nPump A/1,0.8,2\npump a 1,0.7,1\n1st <valve>,0.9,3\nНасос,0.6,1\n"
NESTED = (
    "stage,parent,mtbf,quantity,k,cost,redundancy\ntrain,,,2,1,1,{}\npump,train,4000,2,2,2,\nfan,train,9000,1,1,1,\n"
)
SYSTEMS = {
    "series": (ABCD, {}),
    "structure": (ABCD, {"structure": '2 of ("Pump A/1", "pump a 1" or Насос, Насос and "1st <valve>")'}),
    "bridge": (
        "stage,reliability,cost,fed_by\na,.8,1,\nb,.7,1,\nc,.9,1,a;b\nd,.6,2,a;c\ne,.5,2,b;c\nz,.99,5,d;e\n",
        {},
    ),
    "votes": ("stage,mtbf,cost,k,min_units,common_cause,backup\na,3000,1,2,4,0.1,\nb,5000,2,2,5,0.05,each\n", {}),
    "lives": (
        "stage,weibull_scale,weibull_shape,gamma_scale,gamma_shape,cost,common_cause\na,2000,2,,,1,.2\nb,,,900,3,1,\n",
        {},
    ),
    "mixed": ("stage,part,reliability,cost,k,common_cause\na,x,0.8,2,2,0.2\na,y,0.7,1.5,2,0.1\n", {"mixing": True}),
    "availability": (
        "stage,mtbf,mttr,cost,common_cause,crews\na,100,9,1,0.1,\nb,200,30,2,,1\n",
        {"mission_time": None},
    ),
    "standby": ("stage,mtbf,cost,redundancy,switch_reliability\na,2000,1,standby,0.9\nb,3000,2,active,\n", {}),
    "copies": (NESTED.format("active"), {}),
    "waiting copies": (NESTED.format("standby"), {}),
    "optional": ("stage,reliability,cost,min_units\na,0.8,1,1\nb,0.9,90,0\n", {"structure": "a or b"}),
}


@pytest.mark.parametrize("name", SYSTEMS)
def test_an_export_has_the_answer_as_built_and_as_chosen(name, scram):
    table, options = SYSTEMS[name]
    system = sw.read_system(io.StringIO(table), **{"mission_time": 1000} | options)
    built = sw.evaluate(system).design
    for design in (built, sw.solve(system, budget=2.5 * built.usage["cost"] + 3)):
        text = sw.export(design)
        assert design.unreliability == scram(text)
        again = sw.read_system(io.StringIO(text))
        assert sw.evaluate(again).unreliability == pytest.approx(design.unreliability, rel=1e-10)
    assert ("One event for the whole stage" in text) == (name in ("availability", "standby", "waiting copies"))


def test_an_export_with_no_mission_time_leaves_it_free(scram):
    system = sw.read_system(io.StringIO(SYSTEMS["votes"][0]))
    assert sw.evaluate(sw.read_system(system, mission_time=700)).unreliability == scram(sw.export(system), 700)
    with pytest.raises(sw.InputError, match="mission time"):
        sw.export(io.StringIO("stage,mtbf,min_units,redundancy\na,100,2,standby"))


def test_wide_and_repeated_inputs_are_exported_within_the_schema(scram):
    text = "toplevel T; T nor X N; X xor a b c a; N nand V; V 1of2 a c; a prob=0.1; b prob=0.2; c prob=0.3;"
    assert scram(sw.export(io.StringIO(text))) == 0.1 * 0.8 * 0.7 + 0.2 * 0.3


def test_too_many_units_become_one_event(monkeypatch, scram):
    system = sw.read_system(io.StringIO(SYSTEMS["votes"][0]), mission_time=1000)
    monkeypatch.setattr(limits, "STAGES", 6)
    text = sw.export(system)
    assert text.count("<define-basic-event") == 6 and sw.evaluate(system).unreliability == scram(text)


def test_a_safety_function_is_not_exported():
    with pytest.raises(sw.InputError, match="safety function"):
        sw.export(io.StringIO("stage,lambda_du,test_interval\nsensor,1e-6,8760"))


def test_the_command_writes_the_file_and_never_its_own_input(tmp_path, capsys):
    (table := tmp_path / "parts.csv").write_text(ABCD, encoding="utf-8")
    for source, code in ((table, 0), (tmp_path / "out.xml", 2)):
        with pytest.raises(SystemExit) as stop:
            main(["export", str(source), "--output", str(tmp_path / "out.xml"), "--json"])
        assert stop.value.code == code
    assert json.loads(capsys.readouterr().out)["written_as_one_event"] == []
    assert sw.read_system(tmp_path / "out.xml").stage_names == sw.read_system(table).stage_names
