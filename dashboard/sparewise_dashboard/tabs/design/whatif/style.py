"""The tools' own style sheet."""

from importlib.resources import files

from sparewise_dashboard.views.theme import STYLES

SHEETS = (STYLES, files(__package__).joinpath("whatif.css").read_text(encoding="utf-8"))
