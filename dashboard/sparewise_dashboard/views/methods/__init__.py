"""What the Methods tab draws and says."""
