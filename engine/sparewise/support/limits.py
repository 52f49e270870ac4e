"""Sizes past which Sparewise refuses, and the tolerances that every solver shares."""

FILE_BYTES = 10_000_000
UNPACKED_BYTES = 100_000_000
ROWS = 50_000
COLUMNS = 256
STAGES = 10_000
RESOURCES = 32
UNITS = 100_000
OPTIONS = 20_000_000
MIXED_OPTIONS = 200_000
FRONTIER_DESIGNS = 5_000_000
FRONTIER_BYTES = 1_000_000_000
EXPECTED_FAILURES = 5_000
ITERATIONS = 1_000
PIPELINE = 50_000
BASES = 1_000
SPLITS = 600_000_000
SPARES_IN_REPAIR = 2_000
SPARES_IN_REPAIRED_MISSION = 100
SHELF_CELLS = 2_000_000
STRUCTURE_CHARACTERS = 300_000
NESTING = 50
GATES = 50_000
GATE_INPUTS = 600_000
TREE_INPUTS = 200_000
TREE_ELEMENTS = 200_000
TREE_WORDS = 400_000
TREE_NESTING = 100
#: Of a decision diagram, with those of the gates below its top.
DIAGRAM_NODES = 16_000_000
#: Of a network whose designs are searched for a proof. A larger one gets a good design and a bound.
SEARCHED_BLOCKS = 200
SEARCHED_NODES = 50_000
SEARCHED_WIDTH = 1_000

#: Losses that agree to this relative difference are tied, and the dearer design is dominated.
TIE = 1e-12
#: Rounding that a sum of losses can carry, relative to the sum.
NOISE = 1e-14
#: A stage takes no more units once its loss is this small: doubles end soon after.
SATURATED = 1e-290
