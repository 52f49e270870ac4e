"""The Invest tab and the formula overlay, driven through the state as from a notebook."""

import math

import pandas as pd
import pytest

from sparewise_dashboard.state.design import FORMULAS
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.design.formula import FormulaOverlay
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.tabs.invest.tab import InvestTab
from sparewise_dashboard.views.invest.summary import shares, summary


@pytest.fixture
def tab():
    state = State()
    return state.invest, InvestTab(state).results


def test_it_opens_on_the_notes_example_and_a_budget_reuses_the_sweep(tab):
    inputs, results = tab
    first = results.answer
    assert list(first.found.investment.values()) == pytest.approx([486.268, 604.417, 409.315], abs=5e-4)
    inputs.budget = 2000
    assert results.answer.found.cost == pytest.approx(2000) and results.answer.sweep is first.sweep
    inputs.param.update(goal="target", target=first.found.reliability, method="approximate")
    assert results.answer.found.cost > results.answer.exact.cost == pytest.approx(1500)


def test_a_mistake_keeps_the_edit_and_the_last_answer(tab):
    inputs, results = tab
    inputs.set_cell(1, 2, "1.5")
    assert results.stale and inputs.table.iat[1, 2] == "1.5" and inputs.error.problems[0].row == 1
    inputs.set_cell(1, 2, "0.999")
    inputs.budget = "lots"
    assert results.stale and "lots" in str(results.error) and results.answer.found.cost == pytest.approx(1500)


def test_a_copied_stage_gets_the_same_money_and_a_bound_holds(tab):
    inputs, results = tab
    inputs.add_stage()
    inputs.set_cell(0, 4, "150")
    money = results.answer.found.investment
    assert (money["1"], money["4"]) == pytest.approx((150, money["3"]))


def test_a_table_can_be_emptied_and_begun_again(tab):
    inputs, results = tab
    for _ in range(6):
        inputs.delete_row(0)
    inputs.add_stage()
    assert results.stale and inputs.table.to_numpy().tolist() == [[""] * 5]


def test_flags_are_shown_and_names_stay_text(tab):
    inputs, results = tab
    inputs.load(pd.DataFrame({"stage": "<i>", "cost": [1, 2], "reliability": [0.5, 0.6]}))
    markup = summary(results.answer, stale=False) + shares(results.answer, stale=False)
    assert "Outside the fitted range" in markup and "reaches 1" in markup and "<i>" not in markup


def test_the_overlay_offers_every_formula_or_says_why_not():
    state = State()
    overlay = FormulaOverlay(state.design, DesignResults(state.parts, state.design))
    assert overlay.line is None
    for title in reversed(FORMULAS):
        state.design.formula = title
        assert len(overlay.line[0]) > 10
    cost, risk = overlay.line
    assert risk[-1] == pytest.approx(3.699668 * math.exp(cost[-1] / -7.480542), rel=1e-5)
    state.example = "bien"
    assert overlay.line is None and "k = 1" in overlay.note
