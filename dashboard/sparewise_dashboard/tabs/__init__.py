"""Each tab's layout and wiring. No tab imports another."""
