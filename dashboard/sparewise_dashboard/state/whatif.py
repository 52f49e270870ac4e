"""What the user asks about the design on show."""

import param

from sparewise.files.scenarios.kinds import COUNT, ENTRY, by_name, either, record
from sparewise_dashboard.state.inputs import Inputs, declare

#: Stands for the record of the inputs that are pinned, which only the whole state knows.
PIN = record({})


class WhatIfInputs(Inputs):
    """Every value is plain JSON data, so that a scenario file can hold it. Assign new dictionaries to change them.

    Nothing here need fit the table, or even have the right shape inside its dictionary: the tool then says why not.

    `pinned` has a key for each input of `state.parts` and `state.design` that belongs to the table or the question.
    A count in `locks` or `existing` is a whole number, or else the text that was typed in its place.
    """

    tool: "param.Selector[str]" = declare(
        param.Selector(
            objects=["none", "pin", "lock", "existing", "improve", "uncertainty"], doc="The tool that is open."
        )
    )
    locks = declare(param.Dict(default={}, doc="Units by stage, as in {'pump': 3}."), by_name(COUNT))
    existing = declare(
        param.Dict(default={}, doc="Units by stage, or by stage and part: {'fan': 2, 'pump': {'standard': 3}}."),
        by_name(either(COUNT, by_name(COUNT))),
        unlinked="the existing design",
    )
    error_factor = declare(
        param.ClassSelector(default=3, class_=(float, int, str), doc="For rows with none in the table."), ENTRY
    )
    samples = declare(param.ClassSelector(default=200, class_=(int, str)), COUNT)
    seed = declare(param.ClassSelector(default=0, class_=(int, str)), COUNT)
    pinned = declare(
        param.Dict(default=None, doc="The table and the question as they were when pinned; None if unpinned."),
        PIN,
        unlinked="the pinned scenario",
    )
