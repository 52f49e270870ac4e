"""Systems that are not chains.

Each block that shares no stage with the rest is *listed*: its undominated designs become its options. A series of
listed blocks is a problem for the series solvers. Any other top is searched on its decision diagram.
"""
