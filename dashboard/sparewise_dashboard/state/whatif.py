"""What the user asks about the design on show."""

import param


class WhatIfInputs(param.Parameterized):
    """Every value is plain JSON data, so that a scenario file can hold it. Assign new dictionaries to change them.

    Nothing here need fit the table, or even have the right shape inside its dictionary: the tool then says why not.

    `pinned` has exactly these keys, which hold what `state.parts` and `state.design` held:

        {"table": {"columns": ["stage", "reliability", "cost"], "rows": [["1", "0.8", "1.2"]]},  # all text
         "extra_resources": [], "mission_time": None, "mixing": False,
         "goal": "budget", "budget": {"cost": 44.6}, "target": 0.99, "limits": {}, "resource": None}

    A count in `locks` or `existing` is a whole number, or else the text that was typed in its place.
    """

    tool: "param.Selector[str]" = param.Selector(
        objects=["none", "pin", "lock", "existing", "improve", "uncertainty"], doc="The tool that is open."
    )
    pinned = param.Dict(default=None, doc="The table and the question as they were when pinned; None if unpinned.")
    locks = param.Dict(default={}, doc="Units by stage, as in {'pump': 3}.")
    existing = param.Dict(default={}, doc="Units by stage, or by stage and part: {'fan': 2, 'pump': {'standard': 3}}.")
    error_factor = param.ClassSelector(default=3, class_=(float, int, str), doc="For rows with none in the table.")
    samples = param.ClassSelector(default=200, class_=(int, str))
    seed = param.ClassSelector(default=0, class_=(int, str))
