"""What a column's header means."""

import re
from collections.abc import Iterable

RESOURCES = ("cost", "weight", "volume", "power")
MEANINGS = (
    *("stage", "part", "reliability", "availability", "failure_probability"),
    *("k", "min_units", "max_units", "min_cost", "max_cost", *RESOURCES),
)


def simplified(header: str) -> str:
    """A header without case, spacing or a bracketed unit."""
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]+", "", header.casefold())


_MEANING_OF = {simplified(meaning): meaning for meaning in MEANINGS}


def meaning_of(header: str) -> str | None:
    return _MEANING_OF.get(simplified(header))


def find_name(name: str, known: Iterable[str]) -> str | None:
    """The entry of `known` that a user means by `name`."""
    known = list(known)
    if name in known:
        return name
    wanted = simplified(meaning_of(name) or name)
    return next((entry for entry in known if wanted and simplified(entry) == wanted), None)
