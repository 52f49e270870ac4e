"""The two ways to give a structure: as text, and as a column of feeders."""
