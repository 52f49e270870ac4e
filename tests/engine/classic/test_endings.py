"""A method's record ends on its answer."""

import pandas as pd
import pytest

import sparewise as sw
from sparewise.classic.lesson import MOST_STEPS
from sparewise.classic.registry import METHODS

KETTELLE = pd.DataFrame({"stage": [*"abcd"], "reliability": [0.8, 0.7, 0.75, 0.85], "cost": [1.2, 2.3, 3.4, 4.5]})
QUESTIONS = [{"budget": {"cost": 46.9}}, {"budget": {"cost": 60, "weight": 50}}, {"target": 0.995}]


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("method", METHODS)
def test_the_last_step_gives_the_design_that_is_returned(method, question):
    design = sw.solve(sw.read_system(KETTELLE.assign(weight=[5, 1, 3, 2])), method=method, steps=True, **question)
    units = tuple(design.units.values())
    assert str(units) in design.steps[-1].text
    if method == "lagrange":
        past, last = design.steps[-2:]
        assert last.units == units and last.allowed
        assert past.reliability > last.reliability and past.allowed == ("target" in question)


def test_a_record_that_is_full_still_ends_on_the_answer():
    stages = MOST_STEPS + 10
    system = sw.read_system(pd.DataFrame({"stage": range(stages), "reliability": 0.99, "cost": 1}))
    design = sw.solve(system, budget={"cost": stages + 1}, method="kettelle", steps=True)
    last = design.steps[-1]
    assert last.table["reliability"].iloc[last.row] == pytest.approx(0.99 ** (stages - 1) * 0.9999)
