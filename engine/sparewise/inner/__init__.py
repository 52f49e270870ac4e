"""What the dashboard needs of the engine beyond its public names.

The dashboard imports nothing else of the engine, so these modules list all that it depends on. They are not public, and
may change in any release.
"""
