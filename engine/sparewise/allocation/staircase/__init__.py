"""Every undominated design: a line of steps with one resource, and a cloud with several."""
