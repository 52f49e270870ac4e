"""Comparing, locking, assessing, improving and doubting the design on the Design tab."""
