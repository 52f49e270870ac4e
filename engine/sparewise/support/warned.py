"""A table with warnings. This imports pandas, so it is itself imported only where such a table is made."""

import pandas as pd

from sparewise.support.formatting import warnings_html


class WarnedFrame(pd.DataFrame):
    """A result that is a plain table, and shows its `attrs["warnings"]` above itself."""

    def _repr_html_(self) -> str | None:
        table = super()._repr_html_()  # type: ignore[misc]
        return table and warnings_html(self.attrs.get("warnings", ())) + table
