"""What a server's visitors share, and what they do not."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from types import SimpleNamespace

import pytest
from bokeh.document import Document
from panel.io.state import set_curdoc

import sparewise as sw
from sparewise_dashboard.answers.design import Answerer, Question
from sparewise_dashboard.runtime.sharing import EXAMPLE_SYSTEMS, Shared
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.root import State


class ServedDocument(Document):
    session_context = SimpleNamespace(session=None)


def visit(example="kettelle", edit=lambda state: None):
    with set_curdoc(ServedDocument()):
        state = State(example=example)
        edit(state)
    return state


def outcome(system, budget, window=None):
    return Answerer()(Question(system, next(iter(budget)), budget, None, window))


@pytest.mark.parametrize("example", ["kettelle", "bricker", "pump_station"])
def test_two_visitors_share_an_example_and_each_has_the_answer_to_their_own_question(example):
    budget = dict(EXAMPLES[example].budget)
    first, second = (outcome(visit(example).parts.system, budget) for _ in range(2))
    assert first.chart is second.chart and first.answer.design is second.answer.design
    alone = State(example=example).parts.system
    assert alone is not first.chart.system
    for name in budget:
        less = budget | {name: budget[name] * 0.8}
        found = outcome(first.chart.system, less)
        assert found.answer.design.units == sw.solve(alone, budget=less).units != first.answer.design.units
        assert found.chart.steps.price.tolist() == outcome(alone, less).chart.steps.price.tolist()


def test_a_zoom_and_another_mission_time_are_a_visitors_own():
    system = visit().parts.system
    whole, zoomed = outcome(system, {"cost": 40}).chart, outcome(system, {"cost": 40}, (38, 42)).chart
    assert len(zoomed.steps) < len(whole.steps) and outcome(system, {"cost": 40}).chart is whole
    longer = visit("pump_station", lambda state: state.parts.param.update(mission_time=12345)).parts.system
    assert longer.mission_time == 12345 != visit("pump_station").parts.system.mission_time


def test_a_users_table_is_never_kept():
    system = visit(edit=lambda state: state.parts.set_cell(0, 1, "0.61")).parts.system
    assert system not in EXAMPLE_SYSTEMS and visit().parts.system in EXAMPLE_SYSTEMS
    assert outcome(system, {"cost": 40}).chart is not outcome(system, {"cost": 40}).chart


def test_only_the_last_used_are_kept():
    kept = Shared(2)
    a, b = kept.get("a", object), kept.get("b", object)
    assert kept.get("a", object) is a
    kept.get("c", object)
    assert a in kept and b not in kept
    assert kept.get("d", object, keep=lambda _: False) not in kept


def test_threads_that_work_at_once_get_one_value():
    kept, together = Shared(2), Barrier(4)
    with ThreadPoolExecutor(4) as pool:
        values = list(pool.map(lambda _: kept.get("a", lambda: [together.wait(10)]), range(4)))
    assert all(value is values[0] for value in values)
