"""The complete family of undominated designs."""
