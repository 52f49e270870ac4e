"""Regenerate the pictures in docs/images from a served dashboard: `python benchmarks/screenshots.py [NAME ...]`."""

import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from serving import served

IMAGES = Path(__file__).parents[1] / "docs" / "images"
WIDTH = 1366
_QUIET = 2000  # milliseconds without a message from the server, after which a page is taken to be finished
_SKID = """# Mission time: 1 year
Item,Installed,Required,MTBF (years),Unit price (EUR)
Oil pump,2,1,6,4200
Cooler fan,3,2,9,1150
Inlet valve,1,1,25,2600
Sensor,1,1,14,780
Controller,1,1,40,5400
"""


def _improve_a_pinned_part(page: Page) -> None:
    page.get_by_role("button", name="Pin and compare").click()
    page.get_by_text("Pinned. Now change").wait_for()
    cell = page.locator("[role=gridcell][data-field=c1]").nth(1)
    cell.click()
    cell.locator("input").fill("0.85")
    page.keyboard.press("Enter")
    page.get_by_text("Against the pin").wait_for()


def _select_two_blocks(page: Page) -> None:
    for name in ("Chiller", "Air handler"):
        page.locator("figure").filter(has_text=name).first.click()
    page.get_by_text("Block diagram, chosen design").evaluate("heading => heading.scrollIntoView()")


def _load_a_list(page: Page) -> None:
    page.locator("input[type=file]").first.set_input_files(
        {"name": "compressor skid.csv", "mimeType": "text/csv", "buffer": _SKID.encode()}
    )
    page.get_by_text("Block diagram, as built").wait_for()


#: The query, the height and what to do first, by the picture's name.
PICTURES: dict[str, tuple[str, int, Callable[[Page], None] | None]] = {
    "design": ("", 860, None),
    "as-built": ("", 980, _load_a_list),
    "what-if": ("", 900, _improve_a_pinned_part),
    "structure": ("example=ground_station_backed_up&budget.cost=1100&scale=nines", 930, _select_two_blocks),
    "total-cost": ("example=data_centre&goal=total&scale=nines", 600, None),
    "shelf": ("example=gas_plant&scale=nines", 1215, None),
    "safety": ("example=safety_function&goal=target&target=SIL2%2C%202e-3", 1010, None),
    "fault-tree": ("example=cooling&scale=nines", 1510, None),
    "spares": ("tab=spares", 1000, None),
    "methods": ("tab=methods&methods.source=miss&methods.method=overview", 740, None),
    "invest": ("tab=invest", 710, None),
    "standby": ("tab=standby&standby.may_idle=true&standby.time_unit=years", 1000, None),
}


def take(page: Page, url: str, name: str) -> None:
    query, height, prepare = PICTURES[name]
    heard: list[object] = []

    def settle() -> None:
        page.locator(".bk-Canvas, .plot, svg.drawing").filter(visible=True).first.wait_for()
        while heard:
            heard.clear()
            page.wait_for_timeout(_QUIET)

    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: heard.append(frame)))
    page.set_viewport_size({"width": WIDTH, "height": height})
    page.goto(f"{url}?{query}")
    settle()
    if prepare:
        prepare(page)
        page.mouse.move(0, 0)
        settle()
    page.screenshot(path=IMAGES / f"{name}.png")
    print(f"{name}.png")


def main(names: list[str]) -> None:
    names = names or sorted({*PICTURES, *(path.stem for path in IMAGES.glob("*.png"))})
    if unknown := [name for name in names if name not in PICTURES]:
        sys.exit(f"There is no recipe for {', '.join(unknown)}. Add one to PICTURES.")
    with served() as (url, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name in names:
            with browser.new_context() as context:
                take(context.new_page(), url, name)


if __name__ == "__main__":
    main(sys.argv[1:])
