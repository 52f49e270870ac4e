import itertools

import pandas as pd

import sparewise as sw
from sparewise.model.design import changed_stages


def test_changed_stages_are_those_built_differently():
    table = pd.DataFrame({"stage": [*"aabbc"], "part": [*"xyxyz"], "reliability": [0.9, 0.7, 0.85, 0.6, 0.8]})
    for mixing in (False, True):
        designs = list(
            sw.frontier(sw.read_system(table.assign(cost=[5, 2, 4, 1, 3]), mixing=mixing), budget={"cost": 30})
        )
        assert len(designs) > 10
        for before, after in itertools.combinations(designs, 2):
            pairs = zip(before.stages, after.stages, strict=True)
            assert changed_stages(before, after) == [(old, new) for old, new in pairs if old.parts != new.parts]
