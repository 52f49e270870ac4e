"""A report on a stock as one web page, with no script and nothing to fetch."""

from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from sparewise.files.parts.own_units import labels_of, own_table
from sparewise.model.columns import WORDS
from sparewise.stock.stock import label_of
from sparewise.support.formatting import format_amount
from sparewise_dashboard.report.spares.assumptions import assumptions
from sparewise_dashboard.report.spares.content import StockReport
from sparewise_dashboard.report.spares.drawing import staircase
from sparewise_dashboard.views.drawing_style import OWN_STYLES as DRAWING_STYLES
from sparewise_dashboard.views.spares.summary import OWN_STYLES, common_rule, to_buy
from sparewise_dashboard.views.theme import STYLES

_JINJA = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
_JINJA.filters |= {"amount": format_amount, "label": label_of}
_PAGE = _JINJA.from_string(files(__package__).joinpath("page.html").read_text(encoding="utf-8"))
_OF_REPORTS = files("sparewise_dashboard.report").joinpath("page.css").read_text(encoding="utf-8")
_STYLES = (STYLES + DRAWING_STYLES).replace(":host", ":root") + _OF_REPORTS + OWN_STYLES


def page(report: StockReport) -> str:
    return _PAGE.render(
        report=report,
        stock=report.stock,
        table=own_table(report.system),
        words={*WORDS, *labels_of(report.system)},
        assumptions=assumptions(report.system),
        styles=_STYLES,
        items=to_buy(report.stock, report.details.items, whole=True),
        rule=report.rule and common_rule(report.details),
        staircase=report.curves and staircase(report),
    )
