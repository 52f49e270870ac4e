from queue import Queue

from bokeh.document import Document
from panel.io.state import set_curdoc

from sparewise_dashboard.latest import Latest


class ServedDocument(Document):
    """A document whose event loop the test turns by hand."""

    session_context = True

    def __init__(self):
        super().__init__()
        self.ticks = Queue()

    def add_next_tick_callback(self, callback):
        self.ticks.put(callback)


def test_a_burst_of_requests_computes_the_first_and_last_and_shows_the_last():
    document, computed, shown = ServedDocument(), [], []
    with set_curdoc(document):
        latest = Latest(lambda x: computed.append(x) or -x, shown.append, fail=shown.append)
    for request in range(1, 6):
        latest.submit(request)
    while not shown:
        document.ticks.get(timeout=30)()
    assert (computed, shown) == ([1, 5], [-5])
