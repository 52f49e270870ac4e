"""What every layer needs and no question owns: errors, limits, numbers, units, formatting and cancelling."""
