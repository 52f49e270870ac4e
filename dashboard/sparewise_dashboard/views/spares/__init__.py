"""A stock of spares in words and tables."""
