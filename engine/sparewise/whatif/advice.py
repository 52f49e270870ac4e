"""A design stated as changes to another of the same table: 'add 3 fans and 1 relay, for 41.70'."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from sparewise.model.columns import COUNTED, TRIPS
from sparewise.model.design import Design, changed_stages, chosen_of, units_by_row
from sparewise.model.system import System
from sparewise.support.formatting import format_amount, plural
from sparewise.whatif.comparing import Comparison

#: No rule tells 'fan' from 'cooling', 'Siemens' or 'Ventil', so only a name that ends in one of these is made plural.
_THINGS = (
    "actuator adapter alarm amplifier antenna array assembly battery bearing belt blower board boiler box breaker "
    "cable camera capacitor card charger chiller clock compressor computer connector controller converter cooler "
    "detector diode disk display drive driver encoder engine fan feed filter fuse gateway gearbox generator heater "
    "inverter lamp link meter modem module monitor motor node oscillator panel processor pump radio receiver "
    "rectifier regulator relay resistor router seal sensor server supply switch tank transceiver transformer "
    "transistor transmitter turbine unit valve"
)
_QUALIFIERS = "air backup control cooling diesel fuel main network oil power pressure relief temperature water"
_VERBS = {  # by whether units are added, and whether they are on the shelf
    (True, False): "add {}",
    (False, False): "remove {}",
    (True, True): "put {} on the shelf",
    (False, True): "take {} off the shelf",
}
_NOT_ONE_THING = re.compile(r"(?i)\b(and|or|of|for|to|in|on|at|with|without|per|from)\b")
_COUNTABLE, _COMMON = frozenset(_THINGS.split()), frozenset(f"{_THINGS} {_QUALIFIERS}".split())


class Change(NamedTuple):
    """The units of one part in two designs. `row` is its position in `System.parts`."""

    stage: str
    name: str  #: the stage's, unless that has several parts
    row: int
    before: int
    after: int
    parent: str = ""  #: the assembly in each of whose copies these units are
    on_shelf: bool = False  #: whether these are spares on the shelf, and not installed units

    @property
    def added(self) -> int:
        return self.after - self.before


@lru_cache(maxsize=2)  # one answer is put in words several times
def changes(before: Design, after: Design) -> tuple[Change, ...]:
    """In the table's order. The rows of a tabulated stage count as one part."""
    system, old, new, found = after.system, units_by_row(before), units_by_row(after), []
    for stage in system.every_stage:
        if all(old.get(row) == new.get(row) for row in stage.rows):
            continue
        parts: dict[int | str, list[int]] = {}
        for row in stage.rows:
            parts.setdefault(system.parts[row].name if system.parts[row].units else row, []).append(row)
        names = Counter(system.parts[rows[0]].name for rows in parts.values())
        for order, rows in enumerate(parts.values(), 1):
            had, has = (sum(units.get(row, 0) for row in rows) for units in (old, new))
            if had != has:
                row, name = next((row for row in rows if new.get(row)), rows[0]), system.parts[rows[0]].name
                name = stage.name if len(parts) == 1 else name + f" #{order}" * (names[name] > 1)
                found.append(Change(stage.name, name, row, had, has, system.parents.get(stage.name, "")))
    return (*found, *_of_the_shelf(before, after))


def _of_the_shelf(before: Design, after: Design) -> Iterator[Change]:
    old, new = before.shelf or {}, after.shelf or {}
    for stage, row in zip(after.system.stages, chosen_of(after).part.tolist(), strict=True) if old or new else ():
        if (had := old.get(stage.name, 0)) != (has := new.get(stage.name, 0)):
            yield Change(stage.name, stage.name, row, had, has, on_shelf=True)


def advice(before: Design, after: Design, most: int = 8) -> str:
    """Plain text that names at most `most` parts to add, and as many to remove. Empty if nothing changes."""
    if after.system.judged_by.adds:
        votes = [f"{then.name} to {then.description}" for _, then in changed_stages(before, after)]
        votes[most:] = [plural(len(votes) - most, "other subsystem")] * (len(votes) > most)
        spent = {name: x for name, x in Comparison(before, after).usage.items() if name != TRIPS}
        return f"change {_joined(votes)}{_price(spent, after.system)}" if votes else ""
    found = changes(before, after)
    sides = {words: [x for x in found if (x.added > 0, x.on_shelf) == kind] for kind, words in _VERBS.items()}
    said = [words.format(_enumerated(side, most)) for words, side in sides.items() if side]
    return ", and ".join(said) + _price(Comparison(before, after).usage, after.system) if said else ""


def so_many(count: int, name: str) -> str:
    """'3 fans' where that is safe, and otherwise '3 × Kühler', with the name as it was typed."""
    *first, last = words = name.split(" ")
    if name.isdigit():
        return f"{count:,} × stage {name}"
    is_word = last in _COUNTABLE or (last.istitle() and last.lower() in _COUNTABLE)
    if not is_word or _NOT_ONE_THING.search(name) or not all(word.isalpha() for word in first):
        return f"{count:,} × {name}"
    if all(word.lower() in _COMMON and not word.isupper() for word in words):
        name = name.lower()
    if count != 1:
        name = re.sub(r"(?<=[^aeiou])y$", "ie", name) + ("es" if name.endswith(("ch", "x")) else "s")
    return f"{count:,} {name}"


def _enumerated(side: Sequence[Change], most: int) -> str:
    named, rest = (side, ()) if len(side) <= most else (side[: most - 1], side[most - 1 :])
    items = [so_many(abs(each.added), each.name) + _where(each) for each in named]
    if rest:
        units = plural(sum(abs(each.added) for each in rest), "unit")
        items.append(f"{units} of {plural(len(rest), 'other part' if named else 'part')}")
    return _joined(items)


def _where(change: Change) -> str:
    return _stage_of(change) + f" in each {change.parent}" * bool(change.parent)


def _stage_of(change: Change) -> str:
    if change.name == change.stage or change.name.startswith(f"{change.stage} #"):
        return ""
    return f" ({'stage ' * change.stage.isdigit()}{change.stage})"


def _price(usage: Mapping[str, float], system: System) -> str:
    """The changes themselves give the count of units."""
    moved = {name: amount for name, amount in usage.items() if amount and name != COUNTED}
    if not moved:
        return "" if system.resources == (COUNTED,) else ", for the same " + _joined([*usage])
    if [*moved] == ["cost"]:
        return f", {'for' if moved['cost'] > 0 else 'which saves'} {_amount('cost', moved['cost'])}"
    return ", for " + _joined([f"{_amount(name, x)} {'more' if x > 0 else 'less'} {name}" for name, x in moved.items()])


def _amount(resource: str, change: float) -> str:
    text = format_amount(abs(change))
    return text + "0" * (resource == "cost" and text[-2:-1] == ".")


def _joined(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]
