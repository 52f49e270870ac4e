"""Where a notebook gets its scripts: from its own Jupyter server if that has them, or else from the cell's output.

Neither asks another host. The server has them when it runs in the kernel's environment, where Panel's server extension
serves the very files that Panel would fetch from outside. `config.inline` is left as it was, and only the dashboard
and bare plots are changed as they are drawn, never the user's other apps.
"""

import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.models import ImportedStyleSheet
from bokeh.models.ui.ui_element import UIElement
from panel.io.notebook import patch_inline_stylesheets
from panel.util import edit_readonly

_STATIC = "panel-preview/static/"
_LOCAL_PATHS = {
    r"https://cdn\.bokeh\.org/bokeh/\w+/(bokeh(?:-[a-z]+)?)-[\w.-]+?\.min\.js": r"js/\1.min.js",
    r"https://cdn\.holoviz\.org/panel/[^/]+/dist/": "extensions/panel/",
}


def load_scripts(extension: Callable[[bool], object]) -> None:
    """Run Panel's or HoloViews' `extension`, which is told whether to put the scripts themselves in the output."""
    config: Any = pn.config
    before = config.inline
    try:
        if (root := static_root()) is None:
            extension(True)
        elif panel_asks_the_server():
            # Panel takes that server to stand at "/", in Python and in its loader.
            base = root.removesuffix(_STATIC)
            with edit_readonly(pn.state):
                pn.state.base_url = base
            with _rewritten(
                lambda text: text.replace('ENDPOINT = "/panel-preview/"', f'ENDPOINT = "{base}panel-preview/"')
            ):
                extension(False)
        else:
            with _rewritten(lambda text: _localised(text, root)):
                extension(False)
    finally:
        config.inline = before


def keep_plots_local() -> None:
    """Let a HoloViews object that is shown or saved on its own carry what it would fetch from another host."""
    if not panel_asks_the_server():
        before_drawing(_complete_plot)


def before_drawing(hook: Callable[[pn.viewable.Viewable, Any], None]) -> None:
    """Panel calls the hook for every app, so it must pick out its own."""
    if hook not in (hooks := pn.viewable.Viewable._preprocessing_hooks):
        hooks.append(hook)


def keep_style_sheets(models: Iterable[Any], root: str | None) -> None:
    """Link them to the Jupyter server's `root`, or with none put them in the models."""
    for model in models:
        if isinstance(model, UIElement):
            if root is None:
                patch_inline_stylesheets(model)
                continue
            for sheet in model.stylesheets:
                if isinstance(sheet, ImportedStyleSheet):
                    sheet.url = _localised(sheet.url, root)


def panel_asks_the_server() -> bool:
    """As it does by itself from version 1.11."""
    return hasattr(pn.config, "notebook_resources") and static_root() is not None


@cache
def static_root() -> str | None:
    """The path under which the Jupyter server that started this kernel serves this environment's scripts."""
    if not _in_kernel() or "PANEL_INLINE" in os.environ:
        return None
    import psutil  # both come with the kernel
    from jupyter_core.paths import jupyter_runtime_dir

    try:
        server = json.loads(Path(jupyter_runtime_dir(), f"jpserver-{os.getppid()}.json").read_text(encoding="utf-8"))
        is_ours = Path(psutil.Process(os.getppid()).cmdline()[0]).parent == Path(sys.executable).parent
        return server["base_url"] + _STATIC if is_ours else None
    except (OSError, ValueError, LookupError, psutil.Error):
        return None


@contextmanager
def _rewritten(rewrite: Callable[[str], str]) -> Iterator[None]:
    """Pass all the text that the cell displays meanwhile through `rewrite`."""

    def hook(message: dict[str, Any]) -> dict[str, Any]:
        shown = message["content"].get("data", {})
        shown.update({kind: rewrite(text) for kind, text in shown.items() if isinstance(text, str)})
        return message

    publisher = sys.modules["IPython"].get_ipython().display_pub
    publisher.register_hook(hook)
    try:
        yield
    finally:
        publisher.unregister_hook(hook)


def _in_kernel() -> bool:
    return "ipykernel" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


def _complete_plot(shown: pn.viewable.Viewable, root: Any) -> None:
    if pn.state.curdoc and pn.state.curdoc.session_context:
        return
    panes: list[Any] = shown.select(pn.pane.HoloViews)
    if any(shown is pane or shown is pane.layout for pane in panes):
        keep_style_sheets(root.references(), None)


def _localised(text: str, root: str) -> str:
    for outside, path in _LOCAL_PATHS.items():
        text = re.sub(outside, root + path, text)
    return text
