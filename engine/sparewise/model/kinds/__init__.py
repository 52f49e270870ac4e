"""The kinds of stage, a class each. The reader offers a row to the last of these first."""

import sparewise.model.kinds.active  # noqa: I001
import sparewise.model.kinds.standby
import sparewise.model.kinds.tabulated
import sparewise.model.kinds.repaired
import sparewise.model.kinds.shelved  # noqa: F401
