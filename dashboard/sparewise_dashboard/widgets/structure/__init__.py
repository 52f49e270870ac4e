"""The structure: its text, its diagram, and the bar that acts on the selected stages."""
