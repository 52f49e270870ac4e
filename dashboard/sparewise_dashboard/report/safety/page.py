"""What fills the page of a safety function."""

import re
from typing import Any

from markupsafe import Markup, escape

from sparewise.model.design import format_reduction, subsystems_of
from sparewise.support.formatting import format_pfd
from sparewise_dashboard.report.drawing import staircase
from sparewise_dashboard.report.safety.assumptions import of_a_function
from sparewise_dashboard.report.safety.content import SafetyReport
from sparewise_dashboard.report.safety.workings import EQUATIONS, SOURCE, figure, workings
from sparewise_dashboard.views.safety import sawtooth
from sparewise_dashboard.views.safety_words import format_level, format_trips, priced


def _powers(text: str) -> Markup:
    return Markup(re.sub(r"\^(?:\((.*?)\)|(\w+))", r"<sup>\1\2</sup>", str(escape(text))))


FILTERS: dict[str, Any] = {"pfd": format_pfd, "level": format_level, "reduction": format_reduction}
FILTERS |= {"trips": format_trips, "figure": figure, "powers": _powers}


def of_function(report: SafetyReport) -> dict[str, Any]:
    design, kinds = report.design, subsystems_of(report.design)
    return {
        "design": design,
        "usage": {name: design.usage[name] for name in priced(design.usage)},
        "kinds": kinds,
        "has_trips": design.spurious_trips_per_year is not None,
        "staircase": staircase(report) if report.has_choices and not report.around.left_out else "",
        "sawtooth": sawtooth(design) if any(kind.vote.interval for kind in kinds.values()) else "",
        "equations": EQUATIONS,
        "source": SOURCE,
        "workings": workings(design),
        "assumptions": of_a_function(report.system),
    }
