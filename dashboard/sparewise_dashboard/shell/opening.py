"""What a served page shows while its scripts load: the answer, in the first HTML."""

from pathlib import Path

import panel as pn

from sparewise_dashboard.views.theme import STYLES

TEMPLATE = Path(__file__).with_name("opening.html")


def open_with(markup: str) -> None:
    """The caller escapes whatever a user wrote."""
    if markup and pn.state.curdoc:
        pn.state.curdoc.template_variables["opening"] = f"<style>{STYLES}</style>{markup}"
