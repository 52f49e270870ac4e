"""Colours, the style sheet and the few building blocks that give every tab the same look."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from html import escape
from importlib.resources import files
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # a report needs the styles, but not the second that Panel takes to import
    import panel as pn

    from sparewise_dashboard.views.markup import Markup

# After Okabe and Ito: distinct to colour-blind readers, and mid-toned so as to show on white and on near-black.
BLUE = "#2b83cb"
ORANGE = "#dd8f00"
GREEN = "#009e73"
PINK = "#cc5fa0"
VIOLET = "#9467d6"
GREY = "#8592a0"
RAMP = ["#7fd0ee", "#56b0e4", "#3f8cd6", "#5569cb", "#7f4fbb", "#ab3d9e"]


CARD = """:host {
  padding: 12px 16px; border: 1px solid rgba(133, 146, 160, 0.3); border-radius: 8px;
  background: var(--design-surface-color, transparent); min-width: 0 !important;
}"""
_COLOURS = f":host {{ --blue: {BLUE}; --orange: {ORANGE}; --green: {GREEN}; --grey: {GREY}; }}"
STYLES = _COLOURS + "".join(files(__package__).joinpath(x).read_text("utf-8") for x in ("styles.css", "fault_tree.css"))


def html(markup: str | Callable[..., str] = "", **params: Any) -> Markup:
    """A pane in the house style. The caller escapes whatever a user wrote."""
    from sparewise_dashboard.views.markup import Markup

    return Markup(object=markup, **{"sizing_mode": "stretch_width", "margin": 0, "stylesheets": [STYLES]} | params)


def heading(text: str, **params: Any) -> Markup:
    return html(f"<h2>{escape(text)}</h2>", **params)


def messages(texts: Iterable[str], kind: str = "error", most: int = 6) -> str:
    """Markup for plain-text errors or notes; empty when there are none."""
    lines = [escape(text) for text in texts]
    if len(lines) > most:
        lines[most:] = [f"… and {len(lines) - most:,} more."]
    role = "alert" if kind == "error" else "note"
    return f'<div class="{kind}" role="{role}">{"<br>".join(lines)}</div>' if lines else ""


def share_of_row(share: int) -> dict[str, str]:
    """The styles of cards that divide their row's width by their shares, and are of one height."""
    return {"flex": f"{share} 1 {max(share * 60, 240)}px", "min-width": "0", "align-self": "stretch", "height": "auto"}


def card(*content: Any, share: int = 0, **params: Any) -> pn.Column:
    import panel as pn

    if share:
        params["styles"] = share_of_row(share)
    return pn.Column(*content, sizing_mode="stretch_width", margin=6, stylesheets=[CARD], **params)
