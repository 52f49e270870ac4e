"""Verification sheets: the table of a safety function."""
