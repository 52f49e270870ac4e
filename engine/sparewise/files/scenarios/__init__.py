"""The machinery of scenario files. The dashboard's state supplies their schema."""
