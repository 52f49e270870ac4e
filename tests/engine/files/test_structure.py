import math
import random

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sparewise as sw
from brute import seeded
from sparewise.files.parts.structure.text import spelt

NAMES = ["utility", "Fuel pump", "Valve (Air)", "Command and control", "2", 'it\'s, "odd"']
TABLE = pd.DataFrame({"stage": NAMES, "reliability": 0.5})


def fed(**feeders):
    return pd.DataFrame({"stage": list(feeders), "reliability": 0.5, "fed_by": list(feeders.values())})


@pytest.mark.parametrize(
    ("text", "reliability"),
    [
        ("utility or fuel  PUMP", 0.75 / 16),
        ("utility OR Fuel pump and Valve (Air)", 0.625 / 8),
        ("(utility or Fuel pump) and (Valve (Air) or Command and control)", 0.75**2 / 4),
        ("2 of (2, utility, 'Fuel pump')", 0.5 / 8),
        ("2oo3(2,utility,\n“Fuel pump”)", 0.5 / 8),
        ('"it\'s, ""odd""" or it\'s, "odd" or 2', 0.75 / 16),
        ("(utility and 2) or (utility and Fuel pump)", 0.375 / 8),
    ],
)
def test_text_is_read_as_written(text, reliability):
    system = sw.read_system(TABLE, structure=text)
    assert sw.evaluate(system).reliability == pytest.approx(reliability)
    assert sw.evaluate(
        sw.read_system(TABLE, structure=spelt(system.structure.tree, NAMES))
    ).reliability == pytest.approx(reliability)


@pytest.mark.parametrize(
    ("text", "words", "at"),
    [
        ("utility or feul pump", "no stage 'feul pump'. The nearest is 'Fuel pump'", 11),
        ("2 or (utility and Fuel pump", "character 6.*never closed", 5),
        ("2 or utility)", "closes nothing", 12),
        ("4 of (2, utility, Fuel pump)", "'4 of' cannot be met by the 3", 0),
        ("utility or", "at its end: expected the name", 10),
        ("utility, 2", "comma", 7),
        ("'utility or 2", "quotation mark is never closed", 0),
        ("__import__('os')", "no stage", 0),
    ],
)
def test_bad_text_says_where(text, words, at):
    with pytest.raises(sw.InputError, match=words) as raised:
        sw.read_system(TABLE, structure=text)
    assert raised.value.at == at


def test_text_with_two_readings_asks_for_quotation_marks():
    table = pd.DataFrame({"stage": ["a", "b", "a or b"], "reliability": [0.5, 0.5, 0.2]})
    with pytest.raises(sw.InputError, match="quotation marks"):
        sw.read_system(table, structure="a or b")
    assert sw.evaluate(sw.read_system(table, structure="'a' or b")).reliability == pytest.approx(0.15)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (fed(pump="", valve="pmup"), "Row 2.*'pmup'. The nearest is 'pump'"),
        (fed(a="", b="c", c="b", d="a|c"), "Row 2.*no source reaches"),
        (fed(a="b", b="a"), "none is a source"),
        (fed(a="", b="a, c", c="b"), "none is the output"),
        (fed(a="", b="a; b"), "cannot feed itself"),
    ],
)
def test_bad_feeders_name_their_cause(table, words):
    with pytest.raises(sw.InputError, match=words):
        sw.read_system(table)


def test_one_way_of_giving_a_structure_at_a_time():
    with pytest.raises(sw.InputError, match="given twice"):
        sw.read_system(fed(a="", b="a"), structure="a or b")


def test_a_ring_main_is_fed_from_either_side():
    ring = fed(source="", a="source; b", b="a; c", c="b; d", d="c; source", load="b")
    assert sw.evaluate(sw.read_system(ring)).reliability == pytest.approx(0.125 * (1 - 0.5 * 0.75))


def test_a_stage_that_is_not_connected_is_a_bypass_and_a_warning():
    system = sw.read_system(fed(a="", b="a", forgotten=""))
    assert sw.evaluate(system).reliability == 0.625 and "'forgotten'" in system.warnings[0]
    assert "never matters" in sw.read_system(TABLE, structure="2 or (2 and utility)").warnings[0]


def test_a_chain_is_a_series_however_it_is_given():
    for system in (sw.read_system(fed(a="", b="a", c="b")), sw.read_system(TABLE, structure="2 and utility")):
        assert system.network is None and sw.solve(system, target=0.9, method="kettelle").proven_optimal


def test_many_bridges_end_to_end_come_apart():
    feeders, before = {}, ""
    for n in range(150):
        feeders |= {
            f"a{n}": before,
            f"b{n}": before,
            f"e{n}": f"a{n};b{n}",
            f"c{n}": f"a{n};e{n}",
            f"d{n}": f"b{n};e{n}",
        }
        before = f"c{n};d{n}"
    system = sw.read_system(fed(**feeders))
    assert [len(block.children) for block in system.network.children] == [5] * 150
    assert sw.evaluate(system).design.loss == pytest.approx(150 * math.log(2))


def test_limits_are_named(monkeypatch):
    monkeypatch.setattr("sparewise.support.limits.DIAGRAM_NODES", 20_000)
    with pytest.raises(sw.LimitError, match="nested deeper than the limit of 50"):
        sw.read_system(TABLE, structure="(" * 5000 + "2" + ")" * 5000)
    rng, names = random.Random(0), [f"s{n}" for n in range(90)]
    paths = " or ".join(" and ".join(rng.sample(names, 4)) for _ in range(120))
    with pytest.raises(sw.LimitError, match="decision diagram"):
        sw.read_system(pd.DataFrame({"stage": names, "reliability": 0.9}), structure=paths)


PIECES = [*NAMES, " and ", " or ", "(", ")", ",", " ", "2 of (", "0 of (", '"', "'", "\n", "of", "\\", "\0", "٣"]


@settings(seeded, max_examples=400)
@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=12).map("".join))
def test_any_text_gives_a_system_or_says_where_it_fails(text):
    try:
        system = sw.read_system(TABLE, structure=text)
    except sw.InputError as error:
        assert 0 <= error.at <= len(text)
    else:
        assert 0 < sw.evaluate(system).reliability < 1


PLANT = pd.DataFrame(
    [("P-101A", "Main pump", 0.9), ("P-101B", "Aux pump", 0.8), ("XV 7", "Valve", 0.7)],
    columns=["Tag", "Equipment", "Reliability"],
)


@pytest.mark.parametrize(
    ("text", "reliability"),
    [
        ("P-101A or p-101b", 0.98 * 0.7),
        ("'xv  7' or (P-101A and Aux pump)", 1 - 0.3 * 0.28),
        ("Main pump and 2 of (P-101A, P-101B, XV 7)", 0.9 * 0.94),
        ("P-101A and XV 7", 0.504),
    ],
)
def test_a_structure_takes_tags_and_keeps_a_text_that_needs_none(text, reliability):
    system = sw.read_system(PLANT, structure=text)
    assert sw.evaluate(system).reliability == pytest.approx(reliability)
    assert "The structure names the stages by their 'Tag'." in system.notes and not system.warnings
    assert not any("ignored" in note for note in system.notes)
    again = sw.read_system(PLANT.drop(columns="Tag"), structure=system.structure.text)
    assert sw.evaluate(again).reliability == pytest.approx(reliability)


@pytest.mark.parametrize(
    ("columns", "text", "words"),
    [
        ({}, "P-101A or P-102B", "character 11.*no stage 'P-102B'. The nearest is 'P-101B'"),
        ({"Tag": ["P", "P", "V"]}, "P or V", "'P' could be 'Main pump'.*'Aux pump'"),
        ({"Tag": ["Valve", "B", "C"]}, "Valve or B", "'Valve' could be 'Main pump'.*'Valve'"),
        ({"stage": ["pump", "pump", "valve"]}, "P-101A or P-101B", "'P-101A' is only one row of stage 'pump'"),
        ({"Part number": ["XV 7", "P-101A", "P-101B"]}, "P-101A or P-101B", "columns 'Tag'.*'Part number'.*disagree"),
    ],
)
def test_a_tag_that_does_not_mean_one_whole_stage_is_refused(columns, text, words):
    with pytest.raises(sw.InputError, match=words):
        sw.read_system(PLANT.assign(**columns), structure=text)
