"""What the tabs' layouts have in common."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import panel as pn

from sparewise_dashboard.state.aside import ExampleMenu
from sparewise_dashboard.widgets.controls import Select, Toggle

View = TypeVar("View", bound=pn.viewable.Viewable)

WRAPPING = {"flex-wrap": "wrap", "row-gap": "8px", "min-width": "0"}  #: the styles of a row that may not fit
MEASURED = {"container-type": "inline-size"}  #: of the layout whose width `@container` rules ask about
_THREE_AREAS = """
:host {
  display: grid !important; min-width: 0 !important; align-items: start;
  grid-template: "question" "answer" "aside" / minmax(0, 1fr);
}
@container (min-width: BOTHpx) {
  :host { grid-template: "question answer" auto "aside answer" 1fr / clamp(LEASTpx, SHARE%, 560px) minmax(0, 1fr); }
}
"""


class Tab(pn.viewable.Viewer):
    """A subclass sets `columns`, which lay themselves out by the width of the tab."""

    columns: tuple[pn.Column, ...]

    def __panel__(self) -> pn.Column:
        return pn.Column(*self.columns, sizing_mode="stretch_width", margin=6, styles=MEASURED | {"min-width": "0"})


def column(*content: Any, width: int, grow: int = 1) -> pn.Column:
    return pn.Column(*content, styles={"flex": f"{grow} 1 {width}px", "min-width": "0"})


def beside(question: Any, answer: Sequence[Any], aside: Any, share: int, least: int = 360) -> pn.Column:
    """The answer stands beside the question, or on a phone between it and the aside.

    The question takes `share` percent of the width, and at `least` so many pixels.
    """
    areas = {"question": [question], "answer": answer, "aside": [aside]}
    laid = [
        pn.Column(*content, sizing_mode="stretch_width", styles={"grid-area": name, "min-width": "0"})
        for name, content in areas.items()
    ]
    grid = _THREE_AREAS.replace("SHARE", str(share)).replace("LEAST", str(least)).replace("BOTH", str(least + 360))
    return pn.Column(*laid, sizing_mode="stretch_width", stylesheets=[grid])


def fading(view: View, results: Any, when_stale: bool | Callable[[], bool] = True) -> View:
    """Fade a view of the answer while `results` are `overdue`, or `stale` unless the view marks that itself."""

    def follow(*_: object) -> None:
        is_old = (when_stale() if callable(when_stale) else when_stale) if results.stale else results.overdue
        if (opacity := "0.4" if is_old else "1") != view.styles.get("opacity", "1"):
            view.styles = {**view.styles, "opacity": opacity}

    results.param.watch(follow, ["stale", "overdue"], onlychanged=False)
    follow()
    return view


def placed(view: View, **styles: str) -> View:
    """With these further styles, in whose names an underscore stands for a hyphen."""
    view.styles = {**view.styles, **{name.replace("_", "-"): value for name, value in styles.items()}}
    return view


def wrapping(*content: Any, **params: Any) -> pn.Row:
    """A row that goes on in the next line where it does not fit."""
    styles = {"flex-wrap": "wrap", "min-width": "0", **params.pop("styles", {})}
    return pn.Row(*content, sizing_mode="stretch_width", styles=styles, **params)


def when_needed(layout: pn.Column | pn.Row, *hidden: Any) -> None:
    """Add each of these to the layout once it is first visible. A page pays for every component, even a hidden one.

    They keep their order, after what the layout holds now. One that arrives draws those after it again.
    """
    fixed = list(layout.objects)
    views: list[Any] = [pn.panel(each) for each in hidden]

    def follow(*_: object) -> None:
        wanted = [*fixed, *(view for view in views if view.visible or view in layout.objects)]
        if len(wanted) != len(layout.objects):
            layout.objects = wanted

    for view in views:
        view.param.watch(follow, "visible")
    follow()


def toggle(choice: Any, **params: Any) -> Toggle:
    """Buttons for the options of a parameter, across the whole row unless given a width."""
    size = {} if "width" in params else {"sizing_mode": "stretch_width"}
    return Toggle.from_param(choice, **{"label": ""} | size | params)


def example_picker(menu: ExampleMenu, **style: Any) -> Select:
    look = {"label": "Example", "look": "line", "sizing_mode": "stretch_width", "margin": (4, 0, 0, 0)} | style
    picker = Select(options=menu.options, value=menu.value, **look)
    menu.param.watch(lambda *_: picker.param.update(options=menu.options, value=menu.value), ["options", "value"])
    picker.param.watch(lambda chosen: menu.choose(chosen.new), "value")
    return picker
