"""The report on a safety function."""
