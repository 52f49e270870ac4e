"""Reading tables: bytes to cells, headers to meanings, cells to numbers, rows to a `System`."""
