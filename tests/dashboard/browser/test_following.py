"""The browser follows a slider by itself, and says what the server would."""

import html
import re
from contextlib import contextmanager
from importlib.resources import files

import numpy as np

import sparewise as sw
from acting import cell, choose, enter, expect, expect_answer, grab, mark, press, staircase, until_plotted
from sparewise_dashboard import Dashboard
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.spares.examples import OFFERED as LISTS
from sparewise_dashboard.views.design.summary import sentence as of_design
from sparewise_dashboard.views.spares.summary import sentence as of_stock

BIEN = files("sparewise_dashboard.state.examples") / "bien.csv"
# Each position is tried within one task of the browser, in which nothing can arrive from the server.
TRY = """([slider, headline, plot, positions]) => {
    const start = slider.value, heard = (position) => {
        slider.value = position
        slider.dispatchEvent(new Event("input"))
        const text = (part) => headline.querySelector(part).textContent
        return [+slider.value, text(".sentence"), text(".badge"), plot.plot.marks.find((m) => m.name == "chosen")?.x[0]]
    }
    const said = positions.map(heard)
    heard(start)
    return said
}"""


def tried(page, label, positions):
    slider = page.get_by_role("slider", name=label).filter(visible=True)
    headline = page.locator(".live-headline").filter(visible=True)
    handles = [each.element_handle() for each in (slider, headline, staircase(page))]
    return page.evaluate(TRY, [*handles, positions])


def plain(markup):
    return html.unescape(re.sub("<.*?>", "", markup))


class Line:
    """The page's connection to the server, which can be made to wait."""

    def __init__(self, page):
        self._waiting = None
        page.route_web_socket(re.compile("/ws"), self._connect)

    def _connect(self, socket):
        self._server = socket.connect_to_server()
        socket.on_message(lambda sent: self._server.send(sent) if self._waiting is None else self._waiting.append(sent))

    @contextmanager
    def cut(self):
        self._waiting = []
        yield
        waiting, self._waiting = self._waiting, None
        for sent in waiting:
            self._server.send(sent)


def test_the_browser_s_figure_is_the_server_s_at_every_step_of_each_example(visit, url):
    page, app = visit(url), Dashboard()
    expect_answer(page, "0.990003")
    for tab, examples, say in ("design", EXAMPLES, of_design), ("spares", LISTS, of_stock):
        press(page, tab.title())
        expect(page.locator(".measures").filter(visible=True)).to_have_count(int(tab == "spares"))
        for name, example in examples.items():
            if name == "safety_function":  # test_safety_page.py follows its slider, whose sentence needs the design
                continue
            (app.state if tab == "design" else app.state.spares).example = name
            choose(page, "Example", example.title)
            answer, chart = app._tabs[tab].results.answer, app._tabs[tab].results.chart
            sentence = page.locator(".sentence").filter(visible=True)
            expect(sentence).to_have_text(plain(say(answer.asked, answer.design.unreliability, answer.design.usage)))
            if not chart.steps.exact:
                continue
            label = "Units in all" if chart.resource == "count" else f"Budget for {chart.resource}"
            prices = chart.steps.price[chart.steps.on_line]
            until_plotted(page, "mark('stairs').x.length == arg + 1", len(prices))
            heard = tried(page, label, prices.tolist())
            assert len(heard) > 10
            steps = sw.frontier(chart.system, budget={**answer.budget, chart.resource: heard[-1][0]})
            used, failing = steps.usage[chart.resource], steps.unreliability
            for number, (budget, said, badge, marked) in enumerate(heard):
                best = np.flatnonzero(used <= budget)[failing[used <= budget].argmin()]
                assert marked == used[best]
                if number % (len(heard) // 10) == 0:  # the server's own answer, which takes longer
                    getattr(app.state, tab).budget = {**answer.budget, chart.resource: budget}
                    assert said in plain(app._tabs[tab]._summary.object)
                usage = {resource: amounts[best] for resource, amounts in steps.usage.items()}
                assert said == plain(say(answer.asked, failing[best], usage))
                is_answered = budget == answer.budget[chart.resource]
                assert badge == ("✓ Proven optimal" if len(usage) == 1 or is_answered else "Provisional")


def test_the_slider_moves_the_answer_while_the_server_hears_nothing(context, url):
    page = context.new_page()
    line = Line(page)
    page.goto(f"{url}?example=bien")
    expect_answer(page, "0.950135, for cost 129")
    sentence, badge = page.locator(".sentence"), page.locator(".headline .badge")
    with line.cut():
        x, y = grab(page, page.get_by_role("slider", name="Budget for cost"))
        page.mouse.move(x - 60, y, steps=6)
        page.mouse.up()
        budget = float(page.get_by_role("textbox", name="Budget for cost").input_value())
        best = sw.solve(sw.read_system(BIEN), budget={"cost": budget, "weight": 38})
        assert budget < 110 and mark(page, "limit")["x"] == [budget]
        assert mark(page, "chosen")["x"] == [best.usage["cost"]]
        expect(sentence).to_contain_text(f"{best.reliability:.6f}")
        expect(badge).to_have_text("Provisional")
        expect(cell(page, 3, "units")).to_have_text("15")
    expect_answer(page, f"{best.reliability:.6f}")
    expect(cell(page, 3, "units")).to_have_text(str(best.units["4"]))

    # A change of mind: what is typed next, and what another control then sets, replace the browser's figure.
    with line.cut():
        page.get_by_role("slider", name="Budget for weight").press("Home")
        enter(page, "Budget for weight", "38")
        enter(page, "Budget for cost", "130")
    expect_answer(page, "0.950135, for cost 129")
    page.get_by_role("slider", name="Budget for cost").press("End")
    expect(sentence).not_to_contain_text("cost 129")
    choose(page, "Example", EXAMPLES["kettelle"].title)
    expect_answer(page, "0.990003, for cost 44.6")
    page.close()
