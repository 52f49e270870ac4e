"""What the Standby tab draws and says."""
