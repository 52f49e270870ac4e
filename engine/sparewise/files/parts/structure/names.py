"""Finding a stage by the name that a user typed."""

import difflib
import unicodedata
from collections.abc import Sequence


class Names:
    """Spacing does not count; nor does case, unless it tells two stages apart."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._exact = {_tidy(name): number for number, name in enumerate(names)}
        self._folded: dict[str, int | None] = {}
        for name, number in self._exact.items():
            self._folded[name.casefold()] = None if name.casefold() in self._folded else number
        self.longest = max(map(len, names))

    def find(self, name: str) -> int | None:
        name = _tidy(name)
        return self._exact.get(name, self._folded.get(name.casefold()))

    def unknown(self, name: str) -> str:
        """A sentence that offers the nearest name."""
        folded = {each.casefold(): each for each in self.names}
        near = difflib.get_close_matches(name.casefold()[:80], list(folded)[:3000], 1, 0.4)
        return f"there is no stage '{name[:80]}'" + (f". The nearest is '{folded[near[0]]}'" if near else "")


def _tidy(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.split()))
