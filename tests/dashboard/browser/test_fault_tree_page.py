"""A fault tree in the browser."""

import pytest

import sparewise as sw
from acting import enter, expect, press, upload

TREE = 'toplevel "Loss"; "Loss" and "Grid" "Diesel"; "Grid" prob=0.1; "Diesel" prob=0.2;'


def test_gates_fold_and_stay_so_under_a_new_budget(visit, url):
    page = visit(f"{url}?example=cooling")
    pump, sensor = (page.locator(".faults figure").filter(has_text=name) for name in ("Pump A", "Flow sensor 1"))
    expect(pump).to_be_visible()
    expect(sensor).to_be_hidden()
    page.locator(".faults summary").filter(has_text="Train A").click()
    for gate in ("No start", "No signal", "Sensors"):
        page.locator(".faults summary").filter(has_text=gate).click()
    enter(page, "Budget for cost", "2000")
    expect(sensor).to_contain_text("×3")
    expect(sensor).to_be_visible()
    expect(pump).to_be_hidden()


def test_a_tree_is_uploaded_and_then_its_costs(visit, url):
    page = visit(url)
    upload(page, "loss.dft", TREE.encode())
    expect(page.locator(".built.leading")).to_contain_text("top event 0.02)")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Add the events' data or costs").click()
    chooser.value.set_files({"name": "c.csv", "mimeType": "text/csv", "buffer": b"event,cost\nGrid,70\nDiesel,7\n"})
    expect(page.locator(".built.leading")).to_contain_text("for cost 77")
    page.reload()
    expect(page.locator(".faults summary")).to_contain_text("Loss")
    press(page, "Report")
    with page.expect_download() as download:
        press(page, "Fault tree (Open-PSA)")
    assert download.value.suggested_filename == "as-built.xml"
    assert sw.evaluate(sw.read_system(download.value.path())).unreliability == pytest.approx(0.02)
