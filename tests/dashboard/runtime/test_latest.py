"""Background work: only the newest request is shown, and long work is bounded, shared out and stoppable."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from bokeh.document import Document
from panel.io import document as writer
from panel.io.state import set_curdoc, state

from sparewise.support.watch import checkpoint
from sparewise_dashboard.runtime import jobs
from sparewise_dashboard.runtime.latest import FAILED, Latest


class ServedDocument(Document):
    session_context = None

    def add_next_tick_callback(self, callback):
        asyncio.get_running_loop().call_soon(callback)  # which raises on any thread but the loop's


class Visitor:
    """Its work is whatever function it submits."""

    def __init__(self):
        self.session, self.seen = SimpleNamespace(connection_count=1, _subscribed_connections=[]), []
        document = ServedDocument()
        document.session_context = SimpleNamespace(session=self.session)
        state._loaded[document] = True
        with set_curdoc(document):
            self.latest = Latest(lambda work: work(), self.seen.append, fail=self.seen.append)

    async def start_endless_work(self):
        self.latest.submit(endless)
        await until(lambda: self.latest.activity.slow)


def endless():
    while True:
        checkpoint(0.25)


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.01)


@pytest.fixture
def run(monkeypatch):
    """Runs a coroutine, on a thread that has no loop yet, and waits for every job to end."""
    monkeypatch.setattr(jobs, "LONG", 0.01)

    async def to_the_end(story):
        await story()
        await until(lambda: all(thread.name != "sparewise job" for thread in threading.enumerate()))

    with ThreadPoolExecutor(1) as pool:
        yield lambda story: pool.submit(asyncio.run, to_the_end(story)).result()


def test_a_burst_of_requests_computes_the_first_and_last_and_shows_the_last(run):
    visitor, computed = Visitor(), []

    async def story():
        for number in range(1, 6):
            visitor.latest.submit(lambda number=number: computed.append(number) or -number)
        await until(lambda: visitor.seen)

    run(story)
    assert (computed, visitor.seen) == ([1, 5], [-5])


@pytest.mark.parametrize(
    ("interrupt", "seen"),
    [
        (lambda visitor, _: visitor.latest.cancel(), "Cancelled."),
        (lambda visitor, _: visitor.latest.submit(lambda: "the newer answer"), "the newer answer"),
        (lambda visitor, _: setattr(visitor.session, "connection_count", 0), "lost its connection"),
        (lambda _, patch: patch.setattr(jobs, "MOST_SECONDS", 0), "limit of 0 seconds"),
        (lambda visitor, _: visitor.latest.drop(), None),
    ],
)
def test_long_work_shows_progress_until_it_is_stopped(run, monkeypatch, interrupt, seen):
    visitor = Visitor()

    async def story():
        await visitor.start_endless_work()
        assert visitor.latest.activity.done == 0.25
        interrupt(visitor, monkeypatch)
        await until(lambda: not visitor.latest.activity.slow)

    run(story)
    assert [seen in text for text in visitor.seen] == [True] * (seen is not None)


def test_a_third_long_job_waits_for_a_place_and_a_quick_one_does_not(run):
    first, second, third, quick = (Visitor() for _ in range(4))

    async def story():
        for visitor in (first, second, third):
            await visitor.start_endless_work()
        await until(lambda: third.latest.activity.queued)
        quick.latest.submit(lambda: checkpoint() or "answered")
        await until(lambda: quick.seen)
        first.latest.cancel()
        await until(lambda: not third.latest.activity.queued)
        second.latest.cancel()
        third.latest.cancel()

    run(story)
    assert quick.seen == ["answered"]


@pytest.mark.parametrize(("error", "seen"), [(MemoryError, "ran out of memory"), (KeyError, FAILED)])
def test_a_failure_is_told_and_the_next_request_is_answered(run, error, seen):
    visitor = Visitor()

    def failing():
        raise error

    async def story():
        for count, work in enumerate([failing, lambda: "answered"], 1):
            visitor.latest.submit(work)
            await until(lambda count=count: len(visitor.seen) == count)

    run(story)
    assert seen in visitor.seen[0]
    assert visitor.seen[1] == "answered"


@pytest.mark.skipif(not hasattr(writer, "_WRITE_MSGS"), reason="this Panel has another queue for its writes")
def test_an_update_queued_as_another_write_ends_is_delivered(run, monkeypatch):
    document, written = Document(), []

    class Connection:
        _socket = None
        protocol = SimpleNamespace(create=lambda _, events: events)

    async def write(events):
        written.extend(events)
        if events == ["first"]:
            writer.schedule_write_events(document, [Connection()], ["second"])

    async def story():
        writer.schedule_write_events(document, [Connection()], ["first"])
        await asyncio.sleep(0.1)

    monkeypatch.setitem(writer.extra_socket_handlers, type(None), lambda _, msg: [write(msg)])
    run(story)
    assert written == ["first", "second"]
