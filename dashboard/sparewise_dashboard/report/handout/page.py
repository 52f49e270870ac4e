"""A handout as one web page that holds its data, its script and its styles, and may fetch nothing."""

import json
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from hashlib import sha256
from importlib.resources import files
from itertools import groupby
from typing import Any

from jinja2 import Environment, StrictUndefined

import sparewise as sw
from sparewise_dashboard.report.handout.staircase import Staircase
from sparewise_dashboard.report.handout.standby import Standby
from sparewise_dashboard.views.scripts import script, style
from sparewise_dashboard.views.theme import STYLES

MOST_BYTES = 2_900_000
_SHARES = (1, 1 / 2, 1 / 5, 1 / 20, 1 / 100, 1 / 1000)  # of the usual steps, tried in turn until the file fits


@dataclass(frozen=True, eq=False)
class Handout:
    """Neighbouring parts of one kind share a section, in which the reader chooses one."""

    title: str
    parts: Sequence[Staircase | Standby]
    cautions: tuple[str, ...] = ()

    @property
    def warnings(self) -> list[str]:
        """Those of the answers on which it opens."""
        own = (
            text
            for part in self.parts
            if isinstance(part, Staircase)
            for text in (*part.design.warnings, *part.cautions)
        )
        return list(dict.fromkeys((*own, *self.cautions)))

    def written(self) -> bytes:
        for share in _SHARES:
            if len(content := self._page(share).encode(errors="replace")) <= MOST_BYTES:
                return content
        raise sw.LimitError(
            "The handout would be larger than 3 MB, even with few steps. Shorten the names in the list."
        )

    def _page(self, share: float) -> str:
        code = f'"use strict";{{\n{script("plot", "slider", "staircase", "standby")}\n{_own("page.js")}}}'
        jinja = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
        jinja.filters["as_data"] = _as_data
        contents = [part.content(share) for part in self.parts]
        return jinja.from_string(_own("page.html")).render(
            handout=self,
            sections=[list(parts) for _, parts in groupby(contents, lambda content: content["kind"])],
            byline=f"Sparewise {sw.__version__}, {date.today().isoformat()}",
            styles=STYLES.replace(":host", ":root") + style("plot", "slider", "standby") + _own("page.css"),
            code=code,
            digest=b64encode(sha256(code.encode()).digest()).decode(),
        )


def _own(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _as_data(data: Any) -> str:
    """JSON that no name in it can end early, or turn into markup."""
    text = json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    return text.replace("<", "\\u003c")
