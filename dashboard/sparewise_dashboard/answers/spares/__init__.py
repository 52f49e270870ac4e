"""Stocks of spares: the answer, what the common rule would cost, and the curves around both."""
