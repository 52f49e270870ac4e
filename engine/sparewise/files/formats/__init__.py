"""Bytes to a table of cells, exactly as they were written."""
