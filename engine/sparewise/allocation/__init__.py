"""How many units in each stage: solve, frontier and evaluate."""
