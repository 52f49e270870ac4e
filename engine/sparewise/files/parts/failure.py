"""Rows of cells to parts: how reliable a unit is, and how its stage uses it."""

import math
from decimal import Decimal

from sparewise.files.meaning.cells import AMOUNT, CHANCE, COUNT, POSITIVE, RISK, SHARE, WHOLE, Cells, Rule
from sparewise.files.meaning.columns import IGNORE
from sparewise.files.meaning.vocabulary import SOURCES
from sparewise.files.parts.field import USUAL_CONFIDENCE, rate_of
from sparewise.files.parts.repair import MEASURES, with_repair
from sparewise.model.part import Life, Part
from sparewise.model.system import UNUSED_MISSION
from sparewise.support.errors import InputError
from sparewise.support.formatting import as_with_column, format_amount, listed, quoted
from sparewise.support.units import CHANCES, RATES

RULES = {"reliability": CHANCE, "availability": CHANCE, "failure_probability": RISK, "unavailability": RISK}
RULES |= dict.fromkeys(RATES, AMOUNT) | {"failures": WHOLE}
_ARRANGEMENTS = "redundancy", "switch_reliability", "switch_model", "common_cause", "units", "error_factor", "backup"
_SHAPE = Rule("from 0.1 to 200", lambda x: Decimal("0.1") <= x <= 200)
_FACTOR = Rule("from 1 to 1000", lambda x: 1 <= x <= 1000)
_REDUNDANCY = dict.fromkeys(("active", "hot", "parallel", "hotstandby"), "active")
_REDUNDANCY |= dict.fromkeys(
    ("standby", "cold", "coldstandby", "spare", "spares", "coldspare", "coldspares"), "standby"
)


def require_source(cells: Cells) -> None:
    if not any(column.kind in SOURCES for column in cells.columns):
        raise InputError(
            "The table needs a column for how reliable a unit is: reliability, availability, failure_probability, "
            "failure_rate, fit, fpmh, mtbf, failures with operating hours, or a Weibull or gamma life. "
            f"It has {listed(cells.table.headers, 20)}. "
            f"Rename one, or map it {as_with_column('HEADER', 'reliability')}."
        )


class PartsReader:
    """Reads `parts`, and finds whether they state a `measure` of reliability or of availability."""

    def __init__(self, cells: Cells, mission_time: float | None, confidence: float | None, measure: str | None) -> None:
        self.cells, self.mission_time, self._confidence = cells, mission_time, confidence
        self._wanted, self._ageing = measure, set[int]()
        present = [name for name in SOURCES if cells.has(name)]
        lone = len(present) == 1
        self._sources = {name: cells.numbers(name, RULES.get(name, POSITIVE), required=lone) for name in present}
        self._shapes = {kind: cells.numbers(f"{kind}_shape", _SHAPE) for kind in ("weibull", "gamma")}
        self._repairs, self._duties = cells.numbers("mttr", AMOUNT), cells.numbers("duty_cycle", SHARE)
        self._hours = cells.numbers("operating_hours", POSITIVE)
        self._first_row: dict[str, int] = {}  # of each measure, and of a life
        needed, installed, names = cells.numbers("k", COUNT), cells.numbers("quantity", COUNT), cells.texts("part")
        self.parts = [
            self._unit(row, str(names[row] or cells.labels[row]), int(needed[row] or installed[row] or 1))
            for row in range(len(cells))
        ]
        for row, (k, quantity) in enumerate(zip(needed, installed, strict=True)):
            if k and quantity and k > quantity:
                cells.fault(row, "k", f"{k} are needed, but the quantity installed is {quantity}")
        if cells.has(*_ARRANGEMENTS):
            self._add_arrangements()
        self.measure = measure or ("availability" if "availability" in self._first_row else "reliability")
        if cells.has("mttr", "crews", "redundancy"):
            with_repair(cells, self.parts, self._ageing, self.measure)
        self.uses_time = "life" in self._first_row
        self._warn()

    def check_together(self) -> None:
        """Raise for what no single cell is to blame for."""
        cells, first = self.cells, self._first_row
        if self._wanted and (other := next((m for m in first if m in MEASURES and m != self._wanted), None)):
            cure = (
                "an MTBF or a rate with an MTTR, or an availability" if other == "reliability" else "an MTBF or a rate"
            )
            raise InputError(
                f"Row {cells.row_number(first[other])} ('{cells.labels[first[other]]}') gives no {self._wanted}, which "
                f"is the measure asked for. Give it {cure}."
            )
        if "availability" in first and "reliability" in first:
            steady, mission = (
                f"row {cells.row_number(first[m])} ('{cells.labels[first[m]]}')"
                for m in ("availability", "reliability")
            )
            raise InputError(
                f"The table mixes availability, in {steady}, with mission reliability, in {mission}. One is the "
                "share of time that a repaired unit is up, the other the chance of lasting a mission unrepaired, so "
                "their product means nothing. Give every row an MTTR or an availability, or none; or ask for the "
                "measure reliability."
            )

    def _unit(self, row: int, name: str, k: int) -> Part:
        source, value = "", None
        for each, values in self._sources.items():
            if values[row] is not None:
                source, value = each, None if source else values[row]
        if value is None:
            self._explain(row, [each for each, values in self._sources.items() if values[row] is not None])
            return Part(name, 1.0, 0.0, 0.0, k)
        if source in CHANCES:
            if source != "failure_probability":  # which may be the complement of either measure
                self._first_row.setdefault(source.removeprefix("un"), row)
            p, q = float(value), float(1 - value)
            return _part(name, p, q, k) if source in ("reliability", "availability") else _part(name, q, p, k)
        life, repair, duty = self._life(row, source, value), self._repairs[row], self._duties[row]
        steady = repair is not None and self._wanted != "reliability"
        self._first_row.setdefault("availability" if steady else "reliability", row)
        if life is None or duty == 0:
            return Part(name, 1.0, 0.0, 0.0, k)
        if duty is not None:  # a unit ages only while it runs
            life = life._replace(scale=life.scale / float(duty))
        mttr = None if repair is None else float(repair)
        if life.shape != 1:
            self._ageing.add(row)
        if steady and mttr is not None:
            return _part(name, life.mean / (life.mean + mttr), mttr / (life.mean + mttr), k)._replace(mttr=mttr)
        self._first_row.setdefault("life", row)
        return Part(name, 1.0, 0.0, 0.0, k, life, mttr=mttr).at(self.mission_time or 0.0)

    def _life(self, row: int, source: str, value: Decimal) -> Life | None:
        if source == "failures":
            if (hours := self._hours[row]) is None and self.cells.values("operating_hours")[row] is None:
                self.cells.fault(row, "operating_hours", "is empty; a count of failures needs its operating hours")
            return Life("weibull", 1 / rate_of(value, hours, self._confidence)) if hours else None
        if source in RATES:
            return Life("weibull", float(1 / (value * RATES[source]))) if value else None
        kind = source.removesuffix("_scale")
        for other, shapes in self._shapes.items():
            if other == kind and self.cells.values(f"{kind}_shape")[row] is None:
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
            headers = [cells.header(source) for source in given]
            fix = f"leave one, or map the other {as_with_column(headers[1], IGNORE)}"
            cells.fault(row, given[1], f"'{headers[0]}' and '{headers[1]}' both say how reliable the unit is; {fix}")
        elif len(self._sources) > 1 and all(cells.values(source)[row] is None for source in self._sources):
            cells.fault(row, next(iter(self._sources)), f"is empty; fill one of {', '.join(self._sources)}")

    def _add_arrangements(self) -> None:
        cells, idle_switches = self.cells, []
        columns = zip(
            cells.words("redundancy", _REDUNDANCY),
            cells.numbers("switch_reliability", SHARE),
            cells.words("switch_model", {"each": "each", "once": "once"}),
            cells.numbers("common_cause", SHARE),
            cells.numbers("units", COUNT),
            cells.numbers("error_factor", _FACTOR),
            cells.words("backup", {"shared": "shared", "each": "each"}),
            strict=True,
        )
        for row, (redundancy, switch, model, beta, units, factor, backup) in enumerate(columns):
            standby = redundancy == "standby" and units is None
            if beta and (standby or units):
                cells.fault(row, "common_cause", f"{beta} applies only to active units; leave it blank here")
            if units and backup == "each":
                cells.fault(row, "backup", "a tabulated row gives the whole stage's figures; leave it blank here")
            if switch not in (None, 1) and not standby:
                idle_switches.append(cells.labels[row])
            self.parts[row] = self.parts[row]._replace(
                standby=standby,
                switch_failure=float(1 - switch) if standby and switch is not None else 0.0,
                switch_once=model == "once",
                common_cause=float(beta or 0),
                units=None if units is None else int(units),
                error_factor=None if factor is None else float(factor),
                backup_each=backup == "each" and self.parts[row].k > 1,
            )
        if idle_switches:
            cells.warnings.append(
                f"The switch of {quoted(idle_switches)} is not counted, as only standby units are switched. Set the "
                "redundancy to standby, or give the switch a stage of its own."
            )

    def _warn(self) -> None:
        cells, hours = self.cells, self.mission_time

        def named(flags: list[bool]) -> str:
            return quoted(name for name, flag in zip(cells.labels, flags, strict=True) if flag)

        if self._confidence is None and (names := named([x == 0 for x in cells.values("failures")])):
            cells.warnings.append(
                f"No failure was recorded for {names}, so the rate is the upper bound at {USUAL_CONFIDENCE:.0%} "
                "confidence, and not zero."
            )
        if cells.has("duty_cycle"):
            chances = [
                any(self._sources[x][row] is not None for x in self._sources if x in CHANCES)
                for row in range(len(cells))
            ]
            if names := named(
                [given and duty not in (None, 1) for given, duty in zip(chances, self._duties, strict=True)]
            ):
                cells.warnings.append(
                    f"The duty cycle of {names} is not used: it scales a rate or a life, not a chance."
                )
        if cells.has("redundancy") and cells.has("quantity"):
            pairs = zip(cells.texts("redundancy"), cells.values("quantity"), cells.values("k"), strict=True)
            if names := named(
                [kind not in ("", "active") and k is None and n not in (None, 1) for kind, n, k in pairs]
            ):
                cells.warnings.append(
                    f"All installed units of {names} are taken to be needed. If some are spares, give k."
                )
        limits = cells.numbers("life_limit", POSITIVE)
        if short := [
            (name, x) for name, x in zip(cells.labels, limits, strict=True) if x and (hours is None or x < hours)
        ]:
            lives = listed([f"'{name}' ({format_amount(float(x))} hours)" for name, x in short], 5)
            said = "is shorter than the mission" if hours else "is not counted in the answer"
            cells.warnings.append(f"The life limit of {lives} {said}. The answer assumes replacement in good time.")
        if hours is not None and self.measure == "availability" and cells.has("mttr"):
            cells.guesses.append(UNUSED_MISSION)
        elif hours is not None and not self.uses_time:
            cells.notes.append("The mission time is ignored, as no row has a rate or a life without an MTTR.")


def _part(name: str, p: float, q: float, k: int) -> Part:
    p = max(p, 1e-300)
    return Part(name, p, q, -math.log1p(-q) if q < 0.5 else -math.log(p), k)
