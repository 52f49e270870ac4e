"""The controls and panes that tabs are built from."""
