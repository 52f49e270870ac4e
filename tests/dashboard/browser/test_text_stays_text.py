"""Names that look like markup, mathematics or formulas, on every tab and in every download."""

import sparewise as sw
from acting import expect, expect_answer, on_screen, press, staircase

NAMES = ["=1+1", "<b>x</b>", "<marquee>$$y$$", '"><marquee>']
RESOURCE = "<marquee>kg"
ROWS = [f'"{name.replace(chr(34), chr(34) * 2)}",0.6,1' for name in NAMES]


def saved(page, tmp_path, *buttons):
    with page.expect_download() as download:
        for button in buttons:
            press(page, button)
    download.value.save_as(path := tmp_path / download.value.suggested_filename)
    return path


def test_names_stay_text_until_the_server_goes(visit, serving, browser, tmp_path):
    (tmp_path / "odd.csv").write_text("\n".join([f"stage,reliability,{RESOURCE}", *ROWS]))
    with serving(tmp_path / "odd.csv") as url:
        page = visit(f"{url}?budget.{RESOURCE}=4")
        markup = page.locator("marquee")
        expect_answer(page, f"0.129600, for {RESOURCE} 4")
        expect(page.locator("[role=gridcell][data-field=c0]")).to_have_text(NAMES)
        expect(page.locator("figcaption")).to_contain_text(NAMES)
        staircase(page).hover()
        page.mouse.move(*on_screen(page, 4, 0.1296), steps=3)
        expect(page.locator(".plot .tip")).to_contain_text(f"{RESOURCE} 4")
        expect(markup).to_have_count(0)
        for tool in ("Pin and compare", "Lock a stage", "Existing design", "What to improve"):
            press(page, tool)
            expect(page.locator(":is(.finding, .boxes):visible", has_text="<marquee>").first).to_be_visible()
            expect(markup).to_have_count(0)

        for buttons in (["Download"], ["Report", "Excel workbook"]):
            system = sw.read_system(saved(page, tmp_path, *buttons))
            assert list(sw.solve(system, budget={RESOURCE: 4}).units) == NAMES
        report = saved(page, tmp_path, "Report", "Web page (HTML)")

        press(page, "Methods")
        expect(page.locator(".comparison tr", has_text="1, 1, 1, 1")).to_have_count(7)
        expect(page.locator(".problem")).to_contain_text(RESOURCE)
        expect(markup).to_have_count(0)
    expect(page.get_by_role("alert")).to_contain_text("connection to the server is lost")

    with browser.new_context(offline=True) as context:
        page, requests = context.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(report.as_uri())
        expect(page.locator("#parts td:first-child")).to_have_text(NAMES)
        expect(page.locator("marquee")).to_have_count(0)
        assert requests == [report.as_uri()]
