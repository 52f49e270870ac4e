"""The Methods tab: the methods of the papers side by side, and each one stepped through."""
