"""A report as one web page, with no script and nothing to fetch."""

from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from sparewise.files.parts.own_units import own_table
from sparewise.model.columns import WORDS
from sparewise.support.display import format_downtime, format_hours, format_total
from sparewise.support.formatting import format_amount, format_reliability, format_unreliability
from sparewise_dashboard.report.assumptions import assumptions
from sparewise_dashboard.report.content import Report
from sparewise_dashboard.report.drawing import staircase
from sparewise_dashboard.views.design.advice import change_table
from sparewise_dashboard.views.design.total import total_curve
from sparewise_dashboard.views.diagram import block_diagram, cut_set_table, page_count, share_bars
from sparewise_dashboard.views.drawing_style import OWN_STYLES
from sparewise_dashboard.views.theme import STYLES

_JINJA = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
_JINJA.filters |= {"amount": format_amount, "reliability": format_reliability, "risk": format_unreliability}
_JINJA.filters |= {"hours": format_hours, "downtime": format_downtime, "total": format_total}
_RANKED, _DIAGRAM_PAGES = 15, 5
_PAGE = _JINJA.from_string(files(__package__).joinpath("page.html").read_text(encoding="utf-8"))
_STYLES = (STYLES + OWN_STYLES).replace(":host", ":root") + files(__package__).joinpath("page.css").read_text("utf-8")


def page(report: Report) -> str:
    design, table = report.design, own_table(report.design.system)
    return _PAGE.render(
        report=report,
        design=design,
        measure=design.system.measure,
        ranked=report.ranking.iloc[:_RANKED].to_dict("records"),
        changes=change_table(*report.changed, most=None) if report.changed else "",
        which="as built" if report.is_as_built else "chosen design",
        unranked=report.ranking["share"].iloc[_RANKED:].tolist(),
        described="built from" in design.to_frame(),
        headers=list(table.columns),
        rows=table.to_numpy().tolist(),
        words=WORDS,
        assumptions=assumptions(design.system),
        styles=_STYLES,
        staircase="" if report.around.left_out else staircase(report),
        total=total_curve(report.totals, 820, 300) if report.totals and not report.around.left_out else "",
        cuts="" if report.cut_sets is None else cut_set_table(design),
        network=design.system.network is not None,
        diagram="".join(block_diagram(design, at) for at in range(min(page_count(design.system), _DIAGRAM_PAGES))),
        shares="" if report.is_as_built else share_bars(design),
    )
