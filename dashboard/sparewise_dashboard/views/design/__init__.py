"""What the Design tab draws and says."""
