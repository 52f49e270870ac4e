"""What the Invest tab draws and says."""
