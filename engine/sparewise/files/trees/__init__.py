"""Fault trees in their own formats: Open-PSA, and Galileo's text."""
