"""Pure functions from results to plots, drawings and words."""
