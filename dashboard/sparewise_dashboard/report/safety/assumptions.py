"""What a safety function's figures rest on."""

import sparewise as sw
from sparewise.support.formatting import listed
from sparewise_dashboard.views.safety_words import period


def of_a_function(system: sw.System) -> dict[str, str]:
    stages = dict[tuple[str, str], dict[str, None]]()
    found = {
        "Low demand": "Demands come at most once a year, and are rare beside the proof tests.",
        "Series": "The function acts only if every subsystem does. Subsystems fail independently of each other, "
        "and their PFDs are added.",
    }
    for stage in system.stages:
        for part in (system.parts[row] for row in stage.rows):
            for assumption in part.kind.assumptions(part):
                stages.setdefault(assumption, {})[stage.name] = None
    for (title, text), names in stages.items():
        found[title] = text + f" Applies to: {listed([*names])}." * (len(names) < len(system.stages))
    found["Small rates"] = "The equations hold while λDU × T is below about 0.1. Beyond that they overstate the PFD."
    found["Fault tolerance"] = (
        "The level by fault tolerance goes by n − k alone. No safe failure fraction or type of device is checked."
    )
    if any(getattr(part.kind, "safe", None) is not None for part in system.parts):
        found["Trips"] = (
            "The function trips when k units of a subsystem fail safe. A detected dangerous failure trips nothing."
        )
    if system.mission_time:
        found["Life"] = f"The life is {period(system.mission_time)}. No cost is discounted, and trips cost nothing."
    if system.redesign:
        found["Redesign"] = "The usual votes, and half and twice each test interval, were offered too."
    return found | {
        "Not modelled": "Partial-stroke and staggered tests, bypasses, and votes that diagnostics change (1oo2D).",
        "Data": "The figures of the table are taken as exact.",
    }
