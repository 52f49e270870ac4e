"""The tab's own style sheet, and the key that goes above a drawing."""

from collections.abc import Mapping
from importlib.resources import files
from typing import TYPE_CHECKING

from sparewise_dashboard.views.theme import STYLES, html

if TYPE_CHECKING:
    from sparewise_dashboard.views.markup import Markup

OWN_STYLES = files(__package__).joinpath("methods.css").read_text(encoding="utf-8")


def pane() -> "Markup":
    return html(stylesheets=[STYLES, OWN_STYLES])


def key(entries: Mapping[str, str]) -> str:
    """A swatch for each CSS class, beside its meaning."""
    swatches = "".join(f'<span><i class="swatch {kind}"></i>{meaning}</span>' for kind, meaning in entries.items())
    return f'<div class="key">{swatches}</div>'
