"""A proven optimum can still be absurd: where nothing holds an item back, it is bought until doubles run out."""

import numpy as np

from sparewise.model.design import Design, chosen_of
from sparewise.model.question import Question
from sparewise.stock.stock import stock_list_of
from sparewise.support.arrays import Bools
from sparewise.support.formatting import listed

_NO_RISK = 1e-9  # as a loss


def doubts_on(question: Question, design: Design) -> list[str]:
    """An item that stops at its own max_stock has the stock that was asked for."""
    system, stores, chosen = design.system, stock_list_of(design.system), chosen_of(design)
    counted = {*question.budgets}
    if question.target is not None:
        counted |= {column for column, weight in enumerate(question.weights) if weight}
    unbounded = chosen.units < stores.most
    bought, free = unbounded & (chosen.units > stores.least), ~system.ticks[:, sorted(counted)].any(axis=1)

    def named(which: Bools) -> str:
        items = np.flatnonzero(which)
        items = items[np.argsort(-chosen.units[items], kind="stable")].tolist()
        names = system.stage_names
        return listed(
            [f"{chosen.units[at]:,} of '{names[at]}' (pipeline {stores.pipeline[at]:.3g})" for at in items], 3
        )

    doubts, resources = [], " or ".join(system.resources[column] for column in sorted(counted))
    if (bought & free).any():
        doubts.append(
            f"An item with no {resources} is stocked until more would gain nothing: {named(bought & free)}. Give it "
            f"its {resources}, or a max_stock."
        )
    if question.target is None and (bought & ~free).any() and chosen.loss[unbounded].sum() < _NO_RISK:
        doubts.append(
            f"The budget buys spares against less than one chance in a billion: {named(bought & ~free)}. Check the "
            f"budget and the unit of {resources}, or give a target."
        )
    return doubts
