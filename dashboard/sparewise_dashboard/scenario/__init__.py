"""Saving, opening, keeping and linking to what a visitor has entered."""
