"""A report as one web page, with no script and nothing to fetch."""

from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

import sparewise as sw
from sparewise.files.parts.own_units import labels_of, own_table
from sparewise.model.columns import WORDS
from sparewise.stock.stock import label_of
from sparewise.support.display import format_downtime, format_hours, format_total
from sparewise.support.formatting import format_amount, format_reliability, format_unreliability
from sparewise_dashboard.report.assumptions import assumptions
from sparewise_dashboard.report.content import Report
from sparewise_dashboard.report.drawing import staircase, stock_staircase
from sparewise_dashboard.report.safety.content import SafetyReport
from sparewise_dashboard.report.safety.page import FILTERS, of_function
from sparewise_dashboard.report.spares import content as stocks
from sparewise_dashboard.views.design.curves import total_curve
from sparewise_dashboard.views.design.whatif import change_table
from sparewise_dashboard.views.diagram import cut_set_table, diagram_title, printed_diagram, share_bars
from sparewise_dashboard.views.drawing_style import OWN_STYLES
from sparewise_dashboard.views.spares import summary as stock_summary
from sparewise_dashboard.views.stage_rows import (
    INSIDE,
    WORTHS,
    built_from,
    format_factor,
    format_often,
    nested,
    share_of,
)
from sparewise_dashboard.views.theme import STYLES

_JINJA = Environment(
    loader=PackageLoader("sparewise_dashboard", "report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_JINJA.filters |= {"amount": format_amount, "reliability": format_reliability, "risk": format_unreliability}
_JINJA.filters |= {"hours": format_hours, "downtime": format_downtime, "total": format_total, "label": label_of}
_JINJA.filters |= {"often": format_often, "factor": format_factor, **FILTERS}
_RANKED = 15
_STYLES = (STYLES + OWN_STYLES).replace(":host", ":root") + files(__package__).joinpath("page.css").read_text("utf-8")


def page(report: Report | stocks.StockReport) -> str:
    """Each kind of report has a template that fills the blocks of `layout.html`."""
    if isinstance(report, Report) and report.system.judged_by.adds:
        report = SafetyReport.worded(report)
        look = {"tone": _tone(report.design, report.only_as_built), "styles": _STYLES}
        name, own = "safety/page.html", of_function(report) | look
    elif isinstance(report, Report):
        name, own = "page.html", _of_design(report)
    else:
        name, own = "spares/page.html", _of_stock(report)
    table = own_table(report.system)
    words = {*WORDS, *labels_of(report.system)}
    return _JINJA.get_template(name).render(
        own, report=report, headers=list(table.columns), rows=table.to_numpy().tolist(), words=words
    )


def _tone(result: sw.Design | sw.Stock, only_evaluated: bool) -> str:
    return "plain" if only_evaluated else "good" if result.proven_optimal else "warn"


def _of_stock(report: stocks.StockReport) -> dict[str, Any]:
    return {
        "stock": report.stock,
        "tone": _tone(report.stock, report.stock.as_held),
        "usage": report.usage,
        "assumptions": stocks.assumptions(report.system),
        "styles": _STYLES + stock_summary.OWN_STYLES,
        "items": stock_summary.to_buy(report.stock, report.details.items, whole=True),
        "rule": report.rule and stock_summary.common_rule(report.details),
        "staircase": stock_staircase(report) if report.curves else "",
    }


def _of_design(report: Report) -> dict[str, Any]:
    design = report.design
    return {
        "tone": _tone(design, report.only_as_built),
        "usage": design.usage,
        "design": design,
        "measure": design.system.measure,
        "stages": list(nested(design.stages)),
        "inside": INSIDE * bool(design.system.assemblies),
        "share_of": share_of(design),
        "worths": WORTHS,
        "outages": design.outage_shares,
        "ranked": report.ranking.iloc[:_RANKED].to_dict("records"),
        "changes": change_table(*report.changed, most=None) if report.changed else "",
        "which": "as built" if report.is_as_built else "chosen design",
        "unranked": report.ranking["share"].iloc[_RANKED:].tolist(),
        "described": built_from(design.stages),
        "assumptions": assumptions(design.system),
        "styles": _STYLES,
        "staircase": "" if report.around.left_out else staircase(report),
        "total": total_curve(report.totals, 820, 300) if report.totals and not report.around.left_out else "",
        "cuts": "" if report.cut_sets is None else cut_set_table(design),
        "network": design.system.network is not None,
        "diagram_title": diagram_title(design.system),
        "diagram": printed_diagram(design),
        "shares": "" if report.is_as_built else share_bars(design),
    }
