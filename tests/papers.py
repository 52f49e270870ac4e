"""The examples of the papers: Kettelle (1962), Bien (1972) and Bricker (1997)."""

import pandas as pd

KETTELLE = pd.DataFrame({"stage": list("1234"), "reliability": [0.8, 0.7, 0.75, 0.85], "cost": [1.2, 2.3, 3.4, 4.5]})
BIEN = pd.DataFrame(
    {"stage": list("1234"), "reliability": [0.6, 0.7, 0.9, 0.5], "k": [3, 2, 1, 4], "cost": [4, 5, 7, 3], "weight": 1}
)
BRICKER = pd.DataFrame(
    {"stage": list("1234"), "reliability": [0.7, 0.85, 0.75, 0.88], "weight": [1, 2, 1, 3], "max_units": 3}
)


def counts(design):
    return tuple(design.units.values())


def designs(text):
    """'5543 9,5,2,14' as [(5, 5, 4, 3), (9, 5, 2, 14)]."""
    return [tuple(map(int, word.split(",") if "," in word else word)) for word in text.split()]
