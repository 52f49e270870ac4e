"""A design as changes to the system as built, and locks that leave that system alone."""

import pandas as pd
import pytest

import sparewise as sw
from sparewise.whatif.advice import advice, so_many


def system_of(*rows, columns="stage reliability cost", **options):
    return sw.read_system(pd.DataFrame(rows, columns=columns.split()), **options)


def advised(system, most=8, **question):
    return advice(sw.evaluate(system).design, sw.solve(system, **question), most)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("Fan", "3 fans"),
        ("Power supply", "3 power supplies"),
        ("Relay", "3 relays"),
        ("Cisco switch", "3 Cisco switches"),
        ("DC Converter", "3 DC Converters"),
        ("7", "3 × stage 7"),
        *((name, f"3 × {name}") for name in ("Kühler", "PSU", "FAN", "Fans", "cooling", "Pump 2", "Fan for pump")),
    ],
)
def test_a_name_is_made_plural_only_where_that_is_safe(name, said):
    assert so_many(3, name) == said


def test_alternatives_are_swapped_and_each_resource_is_priced():
    rows = ("pump", "old", 0.5, 4, 3), ("pump", "new", 0.99, 2.5, 5)
    system = system_of(*rows, columns="stage part reliability cost weight")
    assert advised(system, budget={"cost": 4}) == (
        "add 1 × new (pump), and remove 1 × old (pump), for 1.50 less cost and 2 more weight"
    )


def test_a_tabulated_stage_grows_by_the_difference_of_its_rows():
    system = system_of(("fan", 1, 0.5, 1), ("fan", 3, 0.9, 7), columns="stage units reliability cost")
    assert advised(system, target=0.9) == "add 2 fans, for 6"
    assert advised(system, target=0.5) == ""


def test_a_long_list_is_summed_up():
    system = system_of(*((name, 0.9, 1) for name in ("fan", "b", "c", "d")))
    assert advised(system, 2, budget={"cost": 12}) == "add 2 fans and 6 units of 3 other parts, for 8"


@pytest.mark.parametrize("count", [1, 2, 5])
def test_a_locked_count_binds_the_answer_and_not_the_system_as_built(count):
    columns = "stage reliability cost min_units max_units locked_units"
    system = system_of(("a", 0.9, 1, 2, 3, count), ("b", 0.8, 1, "", "", ""), columns=columns)
    for each in (system, sw.read_system(system.table)):
        assert sw.evaluate(each).reliability == pytest.approx(0.99 * 0.8)
        assert sw.solve(each, budget={"cost": 8}).units == {"a": count, "b": 8 - count}
        assert each.warnings == ()
    assert sw.solve(sw.read_system(system.with_locks({"a": 4}).table), budget={"cost": 8}).units["a"] == 4


@pytest.mark.parametrize("count", [0, 1, 2.5, "many"])
def test_a_lock_that_cannot_hold_names_its_cell(count):
    with pytest.raises(sw.InputError, match="Row 1, stage 'a', column 'locked_units'"):
        system_of(("a", 0.9, 1, 2, count), columns="stage reliability cost k locked_units")
