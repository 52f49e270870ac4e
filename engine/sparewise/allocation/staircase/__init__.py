"""Every undominated design: the whole family, and the stretches of it that a plot or a report shows."""
