"""Each method's source and idea, and how to read its drawing."""

from html import escape

_ABOUT = {
    "kettelle": (
        "Kettelle, 1962",
        "A design is dominated if another is no dearer and no less reliable. Merge two groups of stages, keep only "
        "the undominated combinations, and repeat until one group is left. A matrix's headings give each group's "
        "(units), use and unreliability. An unshaded cell is out of range: too dear, or too unreliable.",
    ),
    "table": (
        "Bricker, 1997; Bien, equation 17",
        "f<sub>n</sub>(s) = max over x of r<sub>n</sub>(x) · f<sub>n−1</sub>(s − c<sub>n</sub>x) is the most "
        "reliability that s buys in the first n stages, where x units of stage n use c<sub>n</sub>x and have "
        "reliability r<sub>n</sub>(x). Each row is an s, and each cell is that product.",
    ),
    "lagrange": (
        "Everett, in Bien's equation 21",
        "At a price λ, each stage on its own maximises log r(n) − λ · (what its n units use). That is where a "
        "line of slope λ touches the hull, so λ is the log reliability that one more unit of budget is worth.",
    ),
    "sensitivity": (
        "Bien, equation 28",
        "Add the unit that gains most for what it uses, until the next one does not fit. A row has each stage's "
        "units n and its B, the gain in log r from one more unit divided by that unit's use. Bien ranks by the "
        "relative gain in r; the logarithm keeps every row on the hull.",
    ),
    "branch-and-bound": (
        "Ghare and Taylor, in Bien's equations 30 to 33",
        "Each added unit is an item in a knapsack. Allowing a fraction of a unit gives a bound; the search splits "
        "on that unit, and prunes a branch whose bound cannot beat the best design so far. n[s] is the units of "
        "stage s.",
    ),
    "concave": (
        "Mizukami, in Bien's equations 48 to 54",
        "Each stage's log reliability is concave in its units, so a broken line of h pieces can stand for it in an "
        "integer linear programme. With a piece for every unit, the answer is exact.",
    ),
}
_WORK = {  # the other methods take a step for each unit or node, which the player counts
    "kettelle": "over all the merges",
    "table": "one for each s and x of each stage",
    "lagrange": "each a choice of prices that it tried",
    "concave": "over all the stages",
}


def about(method: str, work: str) -> str:
    source, idea = _ABOUT[method]
    effort = f" Its work here: {escape(work)}, {_WORK[method]}." if work and method in _WORK else ""
    return f'<p class="about"><b>{source}.</b> {idea}{effort}</p>'
