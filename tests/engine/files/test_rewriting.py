"""A structure's text is rewritten to what its truth table should be."""

import random
from itertools import product

import pandas as pd
import pytest

import sparewise as sw
from random_structures import holds, random_text, states_of
from sparewise.files.parts.structure.rewriting import as_feeders, grouped, renamed, renamed_feeders, ungrouped, without

NAMES = ["pump", "fuel pump", "Valve (Air)", "Command and control", "2", 'it\'s, "odd"']
SEEDS = range(40)


def table_of(names, **columns):
    return pd.DataFrame({"stage": names, "reliability": 0.5, **columns})


def truth(text, names):
    tree = sw.read_system(table_of(names), structure=text or " and ".join(f"“{n}”" for n in names)).structure.tree
    return [holds(tree, up) for up in states_of(names)]


def expected(rule, count=4):
    return [bool(rule(*up)) for up in product((False, True), repeat=count)]


@pytest.mark.parametrize(
    ("text", "chosen", "k", "rule"),
    [
        ("", "bd", 1, lambda a, b, c, d: a and c and (b or d)),
        ("", "abd", 2, lambda a, b, c, d: c and a + b + d >= 2),
        ("a or b", "cd", 1, lambda a, b, c, d: (a or b) and (c or d)),
        ("a or b", "bc", 1, lambda a, b, c, d: (a or b or c) and d),
        ("a or b", "abc", 2, lambda a, b, c, d: a + b + c >= 2 and d),
        ("a or (b and c)", "cd", 1, lambda a, b, c, d: a or (b and (c or d))),
        ("a or (b and c)", "abc", 1, lambda a, b, c, d: (a or b or c) and d),
        ("a or b or c", "bc", 2, lambda a, b, c, d: (a or (b and c)) and d),
        ("2 of (a, b, c)", "cd", 1, lambda a, b, c, d: a + b + (c or d) >= 2),
        ("2 of (a, b, c)", "abcd", 3, lambda a, b, c, d: a + b + c + d >= 3),
        ("(a and b) or (a and c)", "ad", 1, lambda a, b, c, d: (a or d) and (b or c)),
    ],
)
def test_grouping(text, chosen, k, rule):
    assert truth(grouped(text, "abcd", [*chosen], k), [*"abcd"]) == expected(rule)


@pytest.mark.parametrize(
    ("text", "stage", "rule"),
    [
        ("a or b or d", "d", lambda a, b, c: (a or b) and c),
        ("a or (b and d)", "d", lambda a, b, c: (a or b) and c),
        ("2 of (a, b, c, d)", "d", lambda a, b, c: a + b + c >= 2),
        ("2 of (a, b, d)", "d", lambda a, b, c: a and b and c),
        ("(a or d) and (b or c or d)", "d", lambda a, b, c: a and (b or c)),
        ("d", "d", lambda a, b, c: a and b and c),
    ],
)
def test_a_stage_leaves_its_groups_for_the_series_or_for_good(text, stage, rule):
    assert truth(without(text, "abcd", stage), [*"abc"]) == expected(rule, 3)
    assert truth(ungrouped(text, "abcd", [stage]), [*"abcd"]) == expected(lambda *up: rule(*up[:3]) and up[3])


def test_text_that_need_not_change_is_left_as_typed():
    assert without("A  OR b", "abc", "c") == "A  OR b"
    assert without("a or (c", "abc", "c") == renamed("a or (c", "abc", "c", "x") == "a or (c"
    assert renamed("2oo3(A,\nb , c)", "abc", "b", "x and y") == '2oo3(A,\n"x and y" , c)'
    assert renamed("a or b", "abc", "a", "b") == "a or b", "merging two stages has no one meaning"


@pytest.mark.parametrize("k", [0, 3])
def test_a_k_that_cannot_be_met_is_refused(k):
    with pytest.raises(sw.InputError, match="k runs from 1 to 2"):
        grouped("", "abc", ["a", "b"], k)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_new_name_changes_no_truth(seed):
    rng = random.Random(seed)
    text, old = random_text(rng, NAMES, repeats=2), rng.choice(NAMES)
    new = rng.choice(["x", "pump or 2", "PUMP", "2 of (x)", "(", "a\\1", "'2'", "fuel", "pump and 2"])
    after = [new if name == old else name for name in NAMES]
    assert truth(renamed(text, NAMES, old, new), after) == truth(text, NAMES)


@pytest.mark.parametrize("seed", SEEDS)
def test_feeders_say_what_the_text_did_and_follow_a_new_name(seed):
    rng = random.Random(seed)
    text, chances = random_text(rng, NAMES[1:], votes=False), [rng.uniform(0.1, 0.9) for _ in NAMES]
    cells, old = ["; ".join(own) for own in as_feeders(text, NAMES)], rng.choice(NAMES)
    after, cells = ["x; y" if name == old else name for name in NAMES], renamed_feeders(cells, NAMES, old, "x; y")
    by_text = sw.read_system(table_of(NAMES).assign(reliability=chances), structure=text)
    by_feeders = sw.read_system(table_of(after, fed_by=cells).assign(reliability=chances))
    assert sw.evaluate(by_feeders).reliability == pytest.approx(sw.evaluate(by_text).reliability)


@pytest.mark.parametrize(
    ("text", "why"), [("2 of (a, b, c)", "vote"), ("(a or b) and (a or c)", "twice"), ("a or b or c", "in parallel")]
)
def test_what_feeders_cannot_say_is_refused(text, why):
    with pytest.raises(sw.InputError, match=why):
        as_feeders(text, "abc")
