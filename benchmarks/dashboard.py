"""The Design tab's response in Chromium: `python benchmarks/dashboard.py [start] [slider] [examples] [large]`.

Needs the `benchmark` extra and `chromium` on the PATH. The page's own clock runs from a click on the slider,
or Enter in a cell, to the frame after both the answer and the plot have changed.
"""

import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib.resources import files

import psutil
from playwright.sync_api import Browser, Page, expect, sync_playwright

from serving import bare_page, served
from sparewise_dashboard.state.examples import EXAMPLES
from systems import random_system
from timing import timed

HELPERS = """
window.views = () => window.Bokeh?.index ? [...Bokeh.index.all_views()] : []
window.plot = () => views().map(view => view.shadow_el?.querySelector(".plot")?.plot).find(plot => plot?.frame)
window.chosen = plot => plot?.marks.find(mark => mark.name == "chosen")?.y[0]
window.drawn = () => chosen(plot()) != null
    || views().some(view => view.model.type == "Figure" && view.has_finished() && view.frame.bbox.width > 600)
window.stopwatch = (answer) => {
    const view = plot(), text = () => answer.querySelector(".sentence").textContent, before = [text(), chosen(view)]
    let start
    for (const kind of ["keydown", "pointerdown"])
        addEventListener(kind, event => start ??= event.timeStamp, {capture: true, once: true})
    window.elapsed = new Promise((done, fail) => {
        setTimeout(fail, 20000, "The answer did not change.")
        const look = () => text() != before[0] && chosen(view) != before[1]
            ? setTimeout(() => done(performance.now() - start)) : requestAnimationFrame(look)
        requestAnimationFrame(look)
    })
}
"""
FIRST_PAINT = "performance.timeOrigin + performance.getEntriesByName('first-contentful-paint')[0].startTime"


@contextmanager
def visit(browser: Browser, url: str) -> Iterator[Page]:
    """A page with an empty cache, once its plot is drawn."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.add_init_script(HELPERS)
        page = context.new_page()
        page.goto(url, wait_until="commit")
        page.wait_for_function("drawn()", polling=50)
        yield page


def response(page: Page, act: Callable[[], None]) -> float:
    page.locator(".sentence").evaluate("sentence => stopwatch(sentence.getRootNode())")
    act()
    return float(page.evaluate("elapsed"))


def report(title: str, times: list[float], baseline: list[float] | None = None) -> None:
    median = statistics.median(times)
    ratio = f"   {median / statistics.median(baseline):.2f} of the baseline" if baseline else ""
    print(f"{title:44} median {median:5.0f} ms   slowest {max(times):5.0f} ms{ratio}", flush=True)


def moves(page: Page) -> list[float]:
    """To and fro between where the first slider stands and a little below."""
    x, y = page.get_by_role("slider").first.evaluate(
        """slider => {
            const box = slider.getBoundingClientRect(), {value, min, max} = slider
            return [box.x + 9 + (box.width - 18) * (value - min) / (max - min), box.y + box.height / 2]
        }"""
    )
    times = []
    for shift in [-40, 0] * 6:
        page.wait_for_timeout(500)
        times.append(response(page, partial(page.mouse.click, x + shift, y)))
    return times


def edits(page: Page) -> list[float]:
    times = []
    for row in range(5):
        cell = page.locator("[role=gridcell][data-field=c1]").nth(row)
        cell.click()
        cell.locator("input").fill("0.5")
        times.append(response(page, partial(page.keyboard.press, "Enter")))
        settle(page)
    return times


def settle(page: Page) -> None:
    page.wait_for_timeout(1000)
    expect(page.locator("progress:visible")).to_have_count(0, timeout=60_000)


def start(browser: Browser) -> None:
    """The first of four rounds only warms the disk's cache."""
    bare, sentence, plot = [], [], []
    for _ in range(4):
        began = time.time() * 1e3
        with bare_page() as (url, _), visit(browser, url):
            bare.append(time.time() * 1e3 - began)
        began = time.time() * 1e3
        with served() as (url, _), visit(browser, url) as page:
            plot.append(time.time() * 1e3 - began)
            sentence.append(page.evaluate(FIRST_PAINT) - began)
    report("a bare Panel page, to its plot", bare[1:])
    report("sparewise serve, to the answer's sentence", sentence[1:])
    report("sparewise serve, to the first plot", plot[1:], bare[1:])
    file = files("sparewise_dashboard.state.examples") / "kettelle.csv"
    command = [sys.executable, "-m", "sparewise_dashboard.cli", "solve", str(file), "--target", "0.99"]
    report("sparewise solve", [timed(subprocess.check_output, command)[0] * 1e3 for _ in range(5)])


def slider(browser: Browser) -> None:
    baseline = None
    for title, table in (("four stages", None), ("1,000 stages", random_system(1000, 1))):
        with served(table) as (url, pid), visit(browser, url) as page:
            settle(page)
            report(f"budget move, {title}", times := moves(page), baseline)
            (server := psutil.Process(pid)).suspend()
            try:
                report("  with the server stopped", moves(page), times)
            finally:
                server.resume()
            baseline = times


def examples(browser: Browser) -> None:
    with served() as (url, _), visit(browser, url) as page:
        for name, example in EXAMPLES.items():
            page.get_by_role("combobox").first.select_option(label=example.title)
            settle(page)
            report(f"budget move, {name}", moves(page))


def large(browser: Browser) -> None:
    for stages in (200, 1000):
        with served(random_system(stages, 1)) as (url, _):
            began = time.perf_counter()
            with visit(browser, url) as page:
                report(f"first plot, {stages} stages", [(time.perf_counter() - began) * 1e3])
                settle(page)
                report(f"cell edit, {stages} stages", edits(page))
                report(f"budget move, {stages} stages", moves(page))


if __name__ == "__main__":
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        for part in (start, slider, examples, large):
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part(chromium)
