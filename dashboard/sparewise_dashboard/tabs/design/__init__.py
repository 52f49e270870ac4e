"""The Design tab: how many units in each stage."""
