"""The Standby tab: how many units to buy at a failure, by the time left."""
