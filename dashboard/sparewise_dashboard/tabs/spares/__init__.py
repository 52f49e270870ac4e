"""The Spares tab: how many spares to stock, and where."""
