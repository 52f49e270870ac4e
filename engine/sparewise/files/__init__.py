"""Parts tables and scenarios. A table goes from bytes to cells (formats), to their meaning, to a system (parts)."""
