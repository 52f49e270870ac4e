"""On a served page a long table is read off the event loop, and no answer is given for a table that has gone."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pandas as pd
import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc

import sparewise as sw
from sparewise_dashboard.answers.staircase import StaircaseResults
from sparewise_dashboard.state.root import State

LONG = pd.DataFrame({"stage": [f"s{i}" for i in range(60)], "reliability": "0.99", "cost": "1"})


class ServedDocument(Document):
    session_context = None

    def add_next_tick_callback(self, callback):
        asyncio.get_running_loop().call_soon(callback)


def on_a_page(story):
    async def visit():
        document = ServedDocument()
        session = SimpleNamespace(connection_count=1, _subscribed_connections=[])
        document.session_context = SimpleNamespace(session=session)
        state = State()
        results = StaircaseResults(state.parts, state.design)
        results.refresh()
        pn.state._loaded[document] = True
        with set_curdoc(document):
            state.parts.check_in_background()
        await story(state, results)

    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, visit()).result()


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.01)


def test_without_a_server_a_long_table_is_read_at_once():
    state = State()
    state.parts.table = LONG
    assert len(state.parts.system.stages) == 60


def test_a_long_table_is_read_on_another_thread_and_its_last_edit_wins(monkeypatch):
    threads, read = set(), sw.read_system

    async def story(state, _):
        monkeypatch.setattr(sw, "read_system", lambda *a, **k: threads.add(threading.get_ident()) or read(*a, **k))
        state.parts.table = LONG
        state.parts.set_cell(0, 1, "nonsense")
        state.parts.delete_row(0)
        await until(lambda: not state.parts.unchecked)
        assert (len(state.parts.system.stages), state.parts.error) == (59, None)
        state.parts.set_cell(3, 1, "nonsense")
        await until(lambda: not state.parts.unchecked)
        assert [problem.row for problem in state.parts.error.problems] == [3]
        assert threads
        assert threading.get_ident() not in threads

    on_a_page(story)


def test_a_new_question_waits_for_its_table():
    async def story(state, results):
        state.load(system := sw.read_system(LONG))
        assert (results.busy, state.design.budget) == (True, None)
        await until(lambda: not results.busy)
        assert state.design.budget == sw.solve(system, target=0.99, minimize="cost").usage

    on_a_page(story)


def test_a_short_table_overtakes_a_long_one():
    async def story(state, results):
        state.parts.table = LONG
        state.example = "bricker"
        system = state.parts.system
        await until(lambda: all(thread.name != "sparewise job" for thread in threading.enumerate()))
        await asyncio.sleep(0.05)
        assert state.parts.system is system is results.answer.design.system
        assert not state.parts.unchecked

    on_a_page(story)


def test_the_mission_picked_for_a_long_table_is_kept():
    async def story(state, _):
        state.parts.load(LONG.drop(columns="reliability").assign(mtbf="1e6"))
        await until(lambda: not state.parts.unchecked)
        assert state.parts.mission_time == state.parts.system.mission_time == 1000

    on_a_page(story)
