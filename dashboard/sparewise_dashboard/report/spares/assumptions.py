"""The assumptions on which a stock rests, and no others."""

import sparewise as sw
from sparewise.model.measures import STOCK_MEASURES
from sparewise.stock.stock import stock_list_of
from sparewise.support.formatting import format_amount, plural


def assumptions(system: sw.System) -> dict[str, str]:
    """By title."""
    stores, table = stock_list_of(system), system.table
    running = "for its duty cycle" if "duty_cycle" in table else "all the time"
    found = {
        "Demand": f"Each installed unit of {plural(stores.fleet, 'system')} runs {running}, and fails at a constant "
        "rate. Demand is Poisson, and does not fall while systems are down. Spares do not fail in store.",
        "Need": "Every installed unit is needed, and nothing is cannibalised.",
    }
    if stores.resupplied.any():
        found["Resupply"] = (
            "Each failure orders one replacement. Repair times are independent, so only their means matter, and no "
            "shop has a queue. Figures are long-run averages."
        )
    if stores.bases is not None:
        found["Depot"] = (
            f"The fleet and the stock outside the depot are spread evenly over {plural(stores.bases, 'base')}, which "
            "lend each other nothing. The protection takes the bases to be independent; the other measures are exact."
        )
    elif system.mission_time is not None and not stores.resupplied.all():
        found["Mission"] = (
            f"An item with no turnaround is neither repaired nor resupplied for {format_amount(system.mission_time)} "
            "hours. Its fill rate is the share of all its demands in that time that are met; its other figures are "
            "those at the end."
        )
    if "failures" in table:
        level = system.reading.confidence
        bound = "best estimates" if level is None else f"upper bounds at {100 * level:.12g}% confidence"
        found["Field records"] = f"Rates from failures and hours are {bound}, unless a note says otherwise."
    found["Resources"] = "Amounts add up, with no discount or overhead." + (
        " Stock on hand is kept. It costs nothing more, but uses any other resource." * bool(stores.on_hand.any())
    )
    meanings = (f"{each.label.capitalize()}: {each.meaning}." for each in STOCK_MEASURES.values())
    found["Measures"] = " ".join([*meanings, "None counts the time to fit a spare."])
    return found
