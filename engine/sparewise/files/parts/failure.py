"""Rows of cells to parts: how reliable a unit is, and how its stage uses it."""

import math
from decimal import Decimal

from sparewise.files.meaning.cells import AMOUNT, CHANCE, COUNT, POSITIVE, RISK, SHARE, Cells, Rule
from sparewise.model.part import Life, Part
from sparewise.model.vocabulary import SOURCES
from sparewise.support.errors import InputError, MissionTimeError, Problem
from sparewise.support.formatting import listed
from sparewise.support.units import RATES

_RULES = {"reliability": CHANCE, "availability": CHANCE, "failure_probability": RISK, "unavailability": RISK}
_RULES |= dict.fromkeys(RATES, AMOUNT)
_SHAPE = Rule("from 0.1 to 200", lambda x: Decimal("0.1") <= x <= 200)
_FACTOR = Rule("from 1 to 1000", lambda x: 1 <= x <= 1000)
_REDUNDANCY = dict.fromkeys(("active", "hot", "parallel", "hotstandby"), "active")
_REDUNDANCY |= dict.fromkeys(
    ("standby", "cold", "coldstandby", "spare", "spares", "coldspare", "coldspares"), "standby"
)


class PartsReader:
    """Reads `parts`, and finds whether they state a `measure` of reliability or of availability."""

    def __init__(self, cells: Cells, mission_time: float | None) -> None:
        self.cells, self.mission_time = cells, mission_time
        present = [name for name in SOURCES if name in cells.position]
        if not present:
            raise InputError(
                "The table needs a column for how reliable a unit is: reliability, availability, failure_probability, "
                f"failure_rate, fit, fpmh, mtbf or a Weibull or gamma life. It has {listed(cells.headers, 20)}. "
                'Rename one, or map it as with --column "HEADER=reliability".'
            )
        lone = len(present) == 1
        self._sources = {name: cells.numbers(name, _RULES.get(name, POSITIVE), required=lone) for name in present}
        self._shapes = {kind: cells.numbers(f"{kind}_shape", _SHAPE) for kind in ("weibull", "gamma")}
        self._repairs = cells.numbers("mttr", AMOUNT)
        self._first_row: dict[str, int] = {}  # of each measure, and of a life
        required = cells.numbers("k", COUNT)
        names = cells.texts("part")
        self.parts = [
            self._unit(row, names[row] or cells.labels[row], int(required[row] or 1)) for row in range(len(cells))
        ]
        if not cells.position.keys().isdisjoint(
            ("redundancy", "switch_reliability", "common_cause", "units", "error_factor")
        ):
            self._add_arrangements()
        self.measure = "availability" if "availability" in self._first_row else "reliability"
        self.uses_time = "life" in self._first_row

    def check_together(self) -> None:
        """Raise for what no single cell is to blame for."""
        cells, first = self.cells, self._first_row
        if "availability" in first and "reliability" in first:
            steady, mission = (
                f"row {cells.row_number(first[m])} ('{cells.labels[first[m]]}')"
                for m in ("availability", "reliability")
            )
            raise InputError(
                f"The table mixes availability, in {steady}, with mission reliability, in {mission}. One is the "
                "share of time that a repaired unit is up, the other the chance of lasting a mission unrepaired, so "
                "their product means nothing. Give every row an MTTR or an availability, or none."
            )
        if self.uses_time and self.mission_time is None:
            message = (
                f"Row {cells.row_number(first['life'])} gives a failure rate or a life, which needs a mission time"
            )
            raise MissionTimeError([Problem(f"{message} in hours: give mission_time, or --mission-time.")])

    def _unit(self, row: int, name: str, k: int) -> Part:
        given = [(source, values[row]) for source, values in self._sources.items() if values[row] is not None]
        if len(given) != 1:
            self._explain(row, [source for source, _ in given])
            return Part(name, 1.0, 0.0, 0.0, k)
        source, value = given[0]
        assert value is not None
        if source in ("reliability", "availability", "failure_probability", "unavailability"):
            if source != "failure_probability":  # which may be the complement of either measure
                self._first_row.setdefault(source.removeprefix("un"), row)
            p, q = float(value), float(1 - value)
            return _part(name, p, q, k) if source in ("reliability", "availability") else _part(name, q, p, k)
        life, repair = self._life(row, source, value), self._repairs[row]
        self._first_row.setdefault("reliability" if repair is None else "availability", row)
        if life is None:
            return Part(name, 1.0, 0.0, 0.0, k)
        if repair is not None:
            return _part(name, life.mean / (life.mean + float(repair)), float(repair) / (life.mean + float(repair)), k)
        self._first_row.setdefault("life", row)
        return Part(name, 1.0, 0.0, 0.0, k, life).at(self.mission_time or 0.0)

    def _life(self, row: int, source: str, value: Decimal) -> Life | None:
        if source in RATES:
            return Life("weibull", float(1 / (value * RATES[source]))) if value else None
        kind = source.removesuffix("_scale")
        for other, shapes in self._shapes.items():
            if other == kind and shapes[row] is None and self.cells.is_blank(self.cells.texts(f"{kind}_shape")[row]):
                self.cells.fault(row, source, f"a {kind} life also needs a {kind}_shape")
            elif other != kind and shapes[row] not in (None, 1):
                self.cells.fault(row, f"{other}_shape", f"a shape needs a {other}_scale, not {source}")
        return (
            Life("weibull", float(value))
            if kind == "mtbf"
            else Life(kind, float(value), float(self._shapes[kind][row] or 1))
        )

    def _explain(self, row: int, given: list[str]) -> None:
        cells = self.cells
        if given:
            headers = [cells.headers[cells.position[source]] for source in given]
            fix = f'leave one, or map the other as with --column "{headers[1]}=ignore"'
            cells.fault(row, given[1], f"'{headers[0]}' and '{headers[1]}' both say how reliable the unit is; {fix}")
        elif len(self._sources) > 1 and all(cells.is_blank(cells.texts(source)[row]) for source in self._sources):
            cells.fault(row, next(iter(self._sources)), f"is empty; fill one of {', '.join(self._sources)}")

    def _add_arrangements(self) -> None:
        cells = self.cells
        columns = zip(
            cells.words("redundancy", _REDUNDANCY),
            cells.numbers("switch_reliability", SHARE),
            cells.words("switch_model", {"each": "each", "once": "once"}),
            cells.numbers("common_cause", SHARE),
            cells.numbers("units", COUNT),
            cells.numbers("error_factor", _FACTOR),
            strict=True,
        )
        for row, (redundancy, switch, model, beta, units, factor) in enumerate(columns):
            standby = redundancy == "standby" and units is None
            if standby and "availability" in self._first_row:
                cells.fault(
                    row, "redundancy", "cold standby is modelled for a mission, not for availability; use active"
                )
            if beta and (standby or units):
                cells.fault(row, "common_cause", f"{beta} applies only to active units; leave it blank here")
            if switch not in (None, 1) and not standby:
                cells.notes.append(f"Row {cells.row_number(row)}: the switch is ignored, as the row is not standby.")
            self.parts[row] = self.parts[row]._replace(
                standby=standby,
                switch_failure=float(1 - switch) if standby and switch is not None else 0.0,
                switch_once=model == "once",
                common_cause=float(beta or 0),
                units=None if units is None else int(units),
                error_factor=None if factor is None else float(factor),
            )


def _part(name: str, p: float, q: float, k: int) -> Part:
    p = max(p, 1e-300)
    return Part(name, p, q, -math.log1p(-q) if q < 0.5 else -math.log(p), k)
