"""What the user asks about the design on show."""

import param


class WhatIfInputs(param.Parameterized):
    """Every value is plain JSON data, so that a scenario file can hold it."""

    pinned = param.Dict(default=None, doc="The table and the question as they were when pinned.")
    locks = param.Dict(default={}, doc="Units by stage.")
    existing = param.Dict(default={}, doc="An existing design: units by stage, or by stage and part.")
    error_factor = param.Number(default=3, doc="For the rows that have none in the table.")
    samples = param.Integer(default=200)
    seed = param.Integer(default=0)
