"""The frame around the tabs: the dashboard itself, its app bar, and saving and opening."""
