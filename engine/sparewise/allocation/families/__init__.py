"""Every undominated design of options in series. The staircase of a system and the listing of a block both use it."""
