"""Scenario files, which hold every input of the dashboard."""
