"""Background jobs, of which the newest wins, and repairs to Panel."""
