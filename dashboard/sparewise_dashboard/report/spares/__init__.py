"""What a report on a stock of spares has of its own."""
