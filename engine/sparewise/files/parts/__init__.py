"""From cells with a meaning to a validated system."""
