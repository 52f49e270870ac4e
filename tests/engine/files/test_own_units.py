"""Each column can be shown in the unit that it came in, and reads back to the same system."""

from pathlib import Path

import pandas as pd
import pytest

import sparewise as sw
from sparewise.files.parts.own_units import in_own_units, in_standard_unit, labels_of, own_table

LISTS = sorted(path for path in (Path(__file__).parents[2] / "fixtures" / "lists").iterdir() if path.stem != "README")


@pytest.mark.parametrize("path", LISTS, ids=lambda path: path.stem)
def test_the_table_in_its_own_units_is_the_same_system(path):
    system = sw.read_system(path, mission_time=1000)
    again = sw.read_system(own_table(system), mission_time=1000, repeats="alternatives", decimal=".")
    assert (again.parts, again.stages, again.resources) == (system.parts, system.stages, system.resources)
    assert set(again.warnings) <= set(system.warnings)


@pytest.mark.parametrize(
    ("given", "cell", "header", "shown", "standard"),
    [
        ("Failure Rate (FPMH)", "9.5", "failure_rate (FPMH)", "9.5", "0.0000095"),
        ("λ per year", "0.02", "failure_rate (per year)", "0.02", "0.00000228310502283105"),
        ("MTBF", "12 years", "mtbf (years)", "12", "105120"),
        ("MTBF", "9000", "mtbf (h)", "9000", "9000"),
        ("Reliability", "99.5%", "reliability (%)", "99.5", "0.995"),
        ("FIT", "40", "fit", "40", "40"),
    ],
)
def test_a_column_keeps_its_unit_and_the_table_its_standard_values(read, given, cell, header, shown, standard):
    system = read(f"Item,{given}\na,{cell}")
    assert own_table(system).to_dict("list") == {"stage": ["a"], header: [shown]}
    name = system.table.columns[1]
    assert system.table[name][0] == standard == in_standard_unit(shown, name, dict(system.reading.units))


@pytest.mark.parametrize(
    ("typed", "kept"), [("60", "1440"), ("1,5", "36"), ("60 h", "60 h"), ("soon", "soon"), ("", "")]
)
def test_typed_text_is_in_the_shown_unit_unless_it_has_its_own(typed, kept):
    assert in_standard_unit(typed, "turnaround", {"turnaround": "days"}) == kept


def test_a_unit_that_does_not_fit_its_column_is_not_shown():
    assert in_own_units(pd.DataFrame({"mtbf": ["5"]}), {"mtbf": "FIT"}).to_dict("list") == {"mtbf (h)": ["5"]}


def test_part_numbers_stay_as_they_were_written(read):
    system = read("Description,Part number,Supplier part no.,Qty,FIT\nFan,FN-80,00417,4,9\nRelay,007,00032,1,2")
    assert labels_of(system) == {"Part number": ["FN-80", "007"], "Supplier part no.": ["00417", "00032"]}
