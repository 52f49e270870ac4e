"""Bringing a table in from a file or the clipboard, for the parts and for the Invest points alike."""
