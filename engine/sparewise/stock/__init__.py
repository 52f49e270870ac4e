"""How many spares to stock, and where. A stock is one more kind of stage, so the exact solvers choose it."""
