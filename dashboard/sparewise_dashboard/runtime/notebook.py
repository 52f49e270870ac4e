"""Where a notebook gets its scripts: from its own Jupyter server if that has them, or else from the cell's output.

Neither asks another host. The server has them when it runs in the kernel's environment, where Panel's server extension
serves the very files that Panel would fetch from outside.
"""

import json
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import panel as pn
from bokeh.models import ImportedStyleSheet
from panel.models.esm import ReactiveESM
from panel.util import edit_readonly

_STATIC = "panel-preview/static/"
_LOCAL_PATHS = {
    r"https://cdn\.bokeh\.org/bokeh/\w+/(bokeh(?:-[a-z]+)?)-[\w.-]+?\.min\.js": r"js/\1.min.js",
    r"https://cdn\.holoviz\.org/panel/[^/]+/dist/": "extensions/panel/",
}
_MATERIAL_FONTS = r"https://cdn\.holoviz\.org/panel-material-ui/[\w./-]+\.css"  # which that extension does not serve


def load_scripts(extension: Callable[[bool], object]) -> None:
    """Run Panel's or HoloViews' `extension`, which is told whether to put the scripts themselves in the output."""
    config: Any = pn.config
    if (root := static_root()) is None:
        extension(True)
    elif hasattr(config, "notebook_resources"):
        # Panel 1.11 asks that server by itself, but takes it to stand at "/", in Python and in its loader.
        base = root.removesuffix(_STATIC)
        with edit_readonly(pn.state):
            pn.state.base_url = base
        config.inline = False
        with _rewritten(
            lambda text: text.replace('ENDPOINT = "/panel-preview/"', f'ENDPOINT = "{base}panel-preview/"')
        ):
            extension(False)
        return
    else:
        with _rewritten(lambda text: _localised(text, root)):
            extension(False)
    config.inline = True  # for Material's script, and the style sheets that are not linked
    if _in_kernel() and _slim not in (hooks := pn.viewable.Viewable._preprocessing_hooks):
        hooks.append(_slim)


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


def _slim(_: pn.viewable.Viewable, shown: Any) -> None:
    """Link a cell's style sheets to the server, and drop the second copy of Material's script that its root holds."""
    if pn.state.curdoc and pn.state.curdoc.session_context:  # a page served from the notebook
        return
    models, root = shown.references(), static_root()
    for model in models:
        if root and isinstance(model, ImportedStyleSheet):
            model.url = _localised(model.url, root)
    if isinstance(shown, ReactiveESM) and shown.bundle not in (None, "url") and isinstance(shown.esm, str):
        others = (model for model in models if isinstance(model, ReactiveESM) and model is not shown)
        if any(model.esm == shown.esm for model in others):
            shown.esm = ""


def _localised(text: str, root: str) -> str:
    for outside, path in _LOCAL_PATHS.items():
        text = re.sub(outside, root + path, text)
    return re.sub(_MATERIAL_FONTS, "data:text/css,", text)
