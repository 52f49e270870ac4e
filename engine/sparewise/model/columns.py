"""Every column of a parts table, declared once. The reader, the Add column menus and the template follow from it."""

from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from sparewise.support import units


class Rule(NamedTuple):
    """What a number must be, in words and as a test."""

    words: str
    holds: Callable[[Decimal], bool]


AMOUNT = Rule("zero or more", lambda x: x >= 0)
POSITIVE = Rule("above 0", lambda x: x > 0)
WHOLE = Rule("a whole number", lambda x: x >= 0 and x == x.to_integral_value())
COUNT = Rule("a whole number, 1 or more", lambda x: x >= 1 and x == x.to_integral_value())
SURE = Rule("above 0 and at most 1", lambda x: 0 < x <= 1)
RISK = Rule("at least 0 and below 1", lambda x: 0 <= x < 1)
SHARE = Rule("from 0 to 1", lambda x: 0 <= x <= 1)
_SHAPE = Rule("from 0.1 to 200", lambda x: Decimal("0.1") <= x <= 200)
_FACTOR = Rule("from 1 to 1000", lambda x: 1 <= x <= 1000)

#: What a column holds, which decides the units that it takes. A label names the stages only where nothing else does.
#: A side rate has the units of a failure rate, but does not say by itself how reliable a unit is.
NAME, LABEL, WORD, TIME, RATE, CHANCE, FRACTION, PIECES, RESOURCE, NUMBER, SIDE_RATE = range(11)


class Field(NamedTuple):
    name: str
    holds: int
    help: str
    rule: Rule = AMOUNT
    also: str = ""  #: its other headers. Case, spacing and punctuation do not count
    choices: tuple[str, ...] = ()  #: the words that its cells may hold
    scale: Decimal = Decimal(1)  #: of a rate, in failures an hour
    arranges: bool = False  #: whether the kinds of stage are given its cells
    menu: str = ""  #: its entry under Add column on the Design tab, which related columns share
    spares: str = ""  #: the same on the Spares tab
    safety: str = ""  #: the same for a column that only a safety function has; "-" for none
    unit: str = ""  #: in which it starts there
    example: str = ""  #: its cells in the template


#: Headers that can name the stages: an item itself, or what may hold several items.
ITEMS = (
    "component, item, name, block, equipment, device, stage name, component name, item name, equipment name, "
    "device name, lru, lru name, sru, element, asset, asset name, equipment item, maintainable item, item/function, "
    "component type, equipment type, subcomponent, bauteil, komponente, composant, componente"
)
HOLDERS = (
    "subsystem, function, assembly, subsystem name, assembly name, subassembly, system, module, board, "
    "functional block, baugruppe"
)
#: Under these, rows that share a stage are alternatives beyond doubt.
CHOICES = "alternative, option, candidate, variant"

_AT_BASES = "Repair at bases, and shipping"

# fmt: off
FIELDS = {field.name: field for field in (
    Field("stage", NAME, "The stage's name. Rows that share one are alternatives for it.",
          example="pump|pump|controller|relief valve", also=f"{ITEMS}, {HOLDERS}"),
    Field("part", NAME, "The name of an alternative.", menu="Names of alternative parts",
          example="standard|heavy duty||", also=f"{CHOICES}, part name"),
    Field("group", NAME, "Where an item belongs, which tells equal names apart.",
          also="location, section, area, zone, compartment"),
    Field("description", LABEL, "What the item is.",
          also="desc, item description, part description, component description, equipment description, "
          "nomenclature, designation, part type, bezeichnung, benennung, désignation"),
    Field("reference", LABEL, "A tag, a designator or a part number.",
          also="ref, refs, references, ref des, reference designator, reference designators, designator, "
          "designators, tag, tag no, tag number, equipment tag, part number, part no, p/n, mpn, lcn, nsn"),
    Field("number", LABEL, "A row's number, or its place in an outline.",
          also="no, nr, id, item no, item number, item id, line, line no, find no, pos, position, index, outline, "
          "wbs, pbs, sl no, s/no, outline no, outline number, wbs code, wbs no, bom item"),
    Field("level", WORD, "The depth of a row in an indented list.",
          also="lvl, lev, indenture, indenture level, indent, indent level, bom level, assembly level, depth, "
          "ebene, bom lvl, lv, level no, indenture lvl, item level, hierarchy level, structure level, tree "
          "level, outline level"),
    Field("parent", WORD, "The assembly that holds the row.", menu="Assembly",
          also="parent id, parent item, parent assembly, parent name, next higher assembly, next assembly, nha"),
    Field("fed_by", WORD, "The stages that feed this one. A blank is a source.", menu="Feeders, for a network",
          also="feeders, feeder, fed from, supplied by, upstream, predecessors"),
    Field("quantity", PIECES, "Units installed and all needed.", WHOLE, menu="Quantity installed, all needed",
          spares="Quantity in each system",
          also="qty, qnty, quan, q'ty, count, no off, number off, installed, number installed, units installed, no "
          "installed, number of units, no of units, number of items, no of items, number of parts, no of "
          "parts, number of components, no of components, number used, no used, number fitted, no fitted, part "
          "count, parts count, component count, qpa, qps, pcs, pieces, multiplicity, anzahl, menge, stückzahl, "
          "quantité, qté, cantidad, instances, number of installed, num units"),
    Field("reliability", CHANCE, "The chance that one unit lasts the mission.", SURE, menu="Reliability",
          example="|||0.98",
          also="r, rel, unit reliability, component reliability, part reliability, success probability, probability "
          "of success, survival probability, zuverlässigkeit, fiabilité"),
    Field("availability", CHANCE, "The share of the time that one unit is up.", SURE, menu="Availability",
          also="unit availability, component availability, verfügbarkeit"),
    Field("failure_probability", CHANCE, "The chance that one unit fails.", RISK,
          also="unreliability, probability of failure, failure prob, p fail, pof, pfd"),
    Field("unavailability", CHANCE, "The share of the time that one unit is down.", RISK),
    Field("failure_rate", RATE, "Failures of one unit an hour.", AMOUNT, menu="Failure rate",
          also="lambda, λ, hazard rate, fail rate, failure rates, fr, λp, lambda p, failure frequency, rate of "
          "failure, ausfallrate, taux de défaillance"),
    Field("fit", RATE, "Failures of one unit in a billion hours.", AMOUNT, menu="FIT", scale=Decimal("1e-9"),
          also="fits, fit rate, failures in time"),
    Field("fpmh", RATE, "Failures of one unit in a million hours.", AMOUNT, scale=Decimal("1e-6")),
    Field("mtbf", TIME, "The mean life of one unit, which does not wear out.", POSITIVE, menu="MTBF",
          example="20000|45000|150000|",
          also="mttf, mean time between failures, mean time between failure, mean time to failure, mean life, mean "
          "time to fail"),
    Field("mttr", TIME, "The mean time to repair one unit.", AMOUNT, menu="MTTR, for availability",
          also="mean time to repair, repair time, mdt"),
    Field("crews", PIECES, "How many units of the stage can be in repair at once.", COUNT, menu="Repair crews",
          arranges=True,
          also="crew, repair crews, repair crew, number of crews, no of crews, repair teams, repairers, repair "
          "channels"),
    Field("turnaround", TIME, "The time to repair or resupply a spare.", AMOUNT, spares="Turnaround", unit="days",
          also="tat, turnaround time, turn around, repair turnaround, repair turnaround time, repair tat, repair "
          "cycle time, resupply time, replenishment time, lead time, procurement lead time, depot turnaround, "
          "depot repair time, depot tat, rtat, mean turnaround time, procurement time, delivery time"),
    Field("base_repair", FRACTION, "The share of failures that is mended at a base.", SHARE, spares=_AT_BASES,
          also="base repair share, base repair fraction, base repair probability, repaired at base, local repair"),
    Field("base_turnaround", TIME, "The time of a repair at a base.", AMOUNT, spares=_AT_BASES, unit="days",
          also="base repair time, base tat, local turnaround, local repair time"),
    Field("ship_time", TIME, "The time from the depot to a base.", AMOUNT, spares=_AT_BASES, unit="days",
          also="shipping time, order and ship time, ost, transit time, transport time"),
    Field("on_hand", PIECES, "The spares that are held already.", WHOLE, spares="Stock on hand",
          also="stock, in stock, stock on hand, qty on hand, quantity on hand, spares on hand, current stock, soh, "
          "qty in stock, quantity in stock, spares in stock, spares held, current spares, inventory"),
    Field("min_stock", PIECES, "The fewest spares to hold.", WHOLE, spares="Least and most stock",
          also="minimum stock, min spares, minimum spares"),
    Field("max_stock", PIECES, "The most spares to hold.", WHOLE, spares="Least and most stock",
          also="maximum stock, max spares, maximum spares"),
    Field("weibull_scale", TIME, "The characteristic life, η.", POSITIVE, menu="Weibull life",
          also="eta, η, weibull eta, weibull η, characteristic life"),
    Field("weibull_shape", NUMBER, "The shape of a Weibull life, β.", _SHAPE, menu="Weibull life",
          also="weibull beta, weibull β"),
    Field("gamma_scale", TIME, "The scale of a gamma life.", POSITIVE, menu="Gamma life"),
    Field("gamma_shape", NUMBER, "The shape of a gamma life.", _SHAPE, menu="Gamma life"),
    Field("failures", PIECES, "The failures that were recorded.", WHOLE, menu="Failures in the field",
          also="failure count, number of failures, no of failures, n failures, num failures, failed, units failed, "
          "number failed, qty failed, faults, number of faults, breakdowns, recorded failures, ausfälle"),
    Field("operating_hours", TIME, "The time in which they happened, of all units together.", POSITIVE,
          menu="Failures in the field",
          also="operating time, hours, hrs, op hours, op hrs, operating hrs, run hours, running hours, run time, "
          "running time, service hours, hours in service, time in service, hours run, hours of operation, "
          "operational hours, operational time, flight hours, flying hours, fleet hours, unit hours, device "
          "hours, test hours, time on test, exposure, exposure time, exposure hours, betriebsstunden, hours "
          "operated, fleet operating hours, op time, observation hours, observation time, service time, time "
          "in operation, hours in operation"),
    Field("population", PIECES, "How many units the record covers.", COUNT,
          also="fleet size, fleet, sample size, units in service, number in service, installed base, units on test"),
    Field("failure_mode", WORD, "One way for the item to fail. The rates of its modes add.",
          also="mode, modes, failure modes, potential failure mode, potential failure modes, fault mode, fm, mode "
          "of failure, failure mode description, failure type, failure mode and cause, failure modes and "
          "causes, ausfallart, fehlerart, mode de défaillance"),
    Field("mode_ratio", FRACTION, "The mode's share of the item's rate.", SHARE,
          also="failure mode ratio, mode distribution, failure mode distribution, failure distribution, fmd, fmr, "
          "mode share, failure mode share, mode fraction, failure mode fraction, mode percentage, failure mode "
          "percentage, mode probability, failure mode probability, apportionment, mode apportionment"),
    Field("rate_factor", NUMBER, "A π factor, which multiplies a base rate.", AMOUNT,
          also="quality factor, environment factor, environmental factor, temperature factor, stress factor"),
    Field("duty_cycle", FRACTION, "The share of the time that a unit runs, and so ages.", SHARE, menu="Duty cycle",
          spares="Duty cycle", unit="%",
          also="duty, duty factor, duty ratio, utilisation, utilization, usage factor, einschaltdauer, utilisation "
          "factor, utilization factor, operating ratio, operating fraction, operating factor, run fraction, "
          "on-time fraction, on-time ratio, fraction of time on, fraction of time operating"),
    Field("life_limit", TIME, "The time after which a unit must be replaced.", POSITIVE, menu="Life limit",
          also="service life, design life, useful life, rated life, wear-out life, limited life, life, lifetime, "
          "max life, maximum life, operating life, l10 life, safe life, hard time, replacement interval, "
          "replacement life"),
    Field("unit", WORD, "The unit of another column, row by row.",
          also="uom, unit of measure, unit of measurement, measure, currency, einheit"),
    Field("k", PIECES, "How many units must work.", COUNT, menu="Units that must work, k", example="2|2|1|1",
          also="required, needed, units required, required units, min required, number required, k required, qty "
          "required, quantity required, no required, minimum required, qty needed, quantity needed, units "
          "needed, number needed"),
    Field("voting", WORD, "k and the quantity together, as in 2oo3 or N+1.",
          also="architecture, configuration, arrangement, koon, moon, k of n, k out of n, voting logic"),
    Field("min_units", PIECES, "The fewest units that the stage may have.", WHOLE, menu="Least and most units",
          also="min, minimum, minimum units, min n, n min, min qty"),
    Field("max_units", PIECES, "The most units that the stage may have.", WHOLE, menu="Least and most units",
          example="||4|", also="max, maximum, maximum units, max n, n max, max qty"),
    Field("locked_units", PIECES, "The units that an answer must have, which leaves the system as built alone.", WHOLE),
    Field("redundancy", WORD, "Whether spare units run (active) or wait (standby).", menu="Active or standby",
          arranges=True, example="standby|standby|active|active", also="redundancy type, strategy"),
    Field("dormant_factor", FRACTION, "The share of its running rate at which a waiting unit fails.", SHARE,
          menu="Warm standby", also="dormancy factor, dormancy, dormant ratio, standby factor, warm standby factor"),
    Field("dormant_rate", SIDE_RATE, "Failures of one waiting unit an hour.", AMOUNT,
          also="dormant failure rate, standby failure rate, dormant lambda, standby lambda, dormant λ, λ dormant, "
          "λ standby, lambda dormant, lambda standby, non-operating failure rate, non-operating rate"),
    Field("backup", WORD, "Whether spares are shared, or each position has its own.",
          menu="Backup, shared or for each position", arranges=True, choices=("shared", "each")),
    Field("switch_reliability", FRACTION, "The chance that a switch-over works.", SHARE, menu="Standby switch",
          arranges=True, example="0.995|0.995||"),
    Field("switch_model", WORD, "Whether the switch can fail at each switch-over, or once.", menu="Standby switch",
          arranges=True, choices=("each", "once")),
    Field("common_cause", FRACTION, "β, the share of failures that strike all active units.", SHARE,
          menu="Common cause", arranges=True, example="||0.05|",
          also="beta factor, ccf, common cause beta, common cause factor"),
    Field("units", PIECES, "The units of a whole stage, whose figures this row gives.", COUNT,
          menu="Units of a tabulated stage", arranges=True),
    Field("error_factor", NUMBER, "How uncertain the row's failure data are.", _FACTOR,
          menu="Error factor, for uncertainty", arranges=True, also="ef"),
    Field("cost", RESOURCE, "The price of one unit.", AMOUNT, spares="Cost", example="4200|7900|6100|950",
          also="price, unit cost, unit price, cost per unit, price per unit, cost each, price each, costs, "
          "component cost, stückpreis, einzelpreis, prix unitaire"),
    Field("weight", RESOURCE, "The weight of one unit.", AMOUNT, spares="Weight", example="35|52|3|6",
          also="mass, unit weight, unit mass, weight per unit, wt"),
    Field("volume", RESOURCE, "The volume of one unit.", AMOUNT, spares="Volume", also="unit volume, vol"),
    Field("power", RESOURCE, "The power that one unit draws.", AMOUNT,
          also="unit power, power draw, power consumption"),
    Field("lambda_du", SIDE_RATE, "Dangerous failures of one unit that only a proof test finds, an hour.",
          safety="Rates", also="du, ldu, dangerous undetected, dangerous undetected rate, dangerous undetected "
          "failure rate, failure rate du, du rate, du failure rate, λ dangerous undetected"),
    Field("lambda_dd", SIDE_RATE, "Dangerous failures of one unit that its diagnostics find, an hour.",
          safety="Detected failures", also="dd, ldd, dangerous detected, dangerous detected rate, dangerous detected "
          "failure rate, failure rate dd, dd rate, dd failure rate, λ dangerous detected"),
    Field("lambda_d", SIDE_RATE, "All dangerous failures of one unit, an hour.", safety="-",
          also="dangerous rate, dangerous failure rate, λ dangerous"),
    Field("diagnostic_coverage", FRACTION, "The share of dangerous failures that diagnostics find.", SHARE, safety="-",
          also="dc, dcd, diagnostic coverage dangerous"),
    Field("lambda_s", SIDE_RATE, "Safe failures of one unit an hour, which trip it.", safety="Safe failures, for trips",
          also="safe rate, safe failure rate, λ safe, λsp, spurious rate, spurious failure rate"),
    Field("lambda_sd", SIDE_RATE, "Safe failures that diagnostics find, an hour.", safety="-",
          also="sd, safe detected, safe detected rate, safe detected failure rate"),
    Field("lambda_su", SIDE_RATE, "Safe failures that diagnostics miss, an hour.", safety="-",
          also="su, safe undetected, safe undetected rate, safe undetected failure rate"),
    Field("test_interval", TIME, "The time between proof tests. Choices are parted by ';'.", POSITIVE, safety="Rates",
          also="t1, ti, tp, pti, τ, tau, proof test interval, proof test period, test period, proof test, "
          "proof interval, proof test interval t1, test interval t1, test interval ti, inspection interval, "
          "prüfintervall"),
    Field("test_coverage", FRACTION, "The share of hidden failures that a proof test finds.", SHARE,
          safety="Test coverage", also="ptc, cpt, proof test coverage, proof test effectiveness"),
    Field("test_cost", NUMBER, "The cost of one test of one unit.", safety="Test cost",
          also="proof test cost, cost per test, cost of test"),
    Field("common_cause_detected", FRACTION, "β for detected failures; by default half of β.", SHARE, safety="-",
          also="βd, beta d, βdd, beta dd"),
    Field("min_hft", PIECES, "The fault tolerance n − k that any SIL asks of this subsystem.", WHOLE,
          safety="Least fault tolerance", also="minimum hft, required hft, hft required, hft min"),
    Field("pfd", FRACTION, "The subsystem's average chance of failing on demand, where it has no rates.", RISK,
          safety="A given PFD", also="pfdavg, pfd average, average pfd, avg pfd, pfdg, pfdsys"),
    Field("min_cost", NUMBER, "The least to invest in a stage.", AMOUNT, also="minimum cost"),
    Field("max_cost", NUMBER, "The most to invest in a stage.", AMOUNT, also="maximum cost"),
    Field("derived", NUMBER, "A figure that is worked out from other columns.", AMOUNT),
)}
# fmt: on


def _holding(*kinds: int) -> tuple[str, ...]:
    return tuple(name for name, field in FIELDS.items() if field.holds in kinds)


MEANINGS, LABELS, NAMES, WORDS = tuple(FIELDS), _holding(LABEL), _holding(NAME, LABEL), _holding(NAME, LABEL, WORD)
TIMES, CHANCES, FRACTIONS = _holding(TIME), _holding(CHANCE), _holding(CHANCE, FRACTION)
COUNTS, RESOURCES = _holding(PIECES), _holding(RESOURCE)
RATES = {name: FIELDS[name].scale for name in _holding(RATE)}
#: Whatever takes the units of a rate, with its own unit in failures an hour.
LIKE_RATES = RATES | {name: FIELDS[name].scale for name in _holding(SIDE_RATE)}
#: The columns that can say how reliable a unit is.
SOURCES = (*CHANCES, *RATES, "mtbf", "weibull_scale", "gamma_scale", "failures")
OF_SPARES = tuple(name for name, field in FIELDS.items() if field.spares and not field.menu and name not in RESOURCES)
OF_A_SHELF = ("turnaround", "on_hand", "min_stock", "max_stock")  #: those of them that a design can use
OF_SAFETY = tuple(name for name, field in FIELDS.items() if field.safety)
TRIPS = "trips"  #: the resource that counts a safety function's spurious trips a year
COUNTED = "count"  #: the resource of a table that has no other: one for each unit
#: The usual units of each meaning that has any, for a menu.
UNIT_CHOICES = {
    **dict.fromkeys(
        ("failure_rate", *_holding(SIDE_RATE)),
        ("per hour", "per million hours", "FIT", "per year", "per 1000 hours", "% per year"),
    ),
    **dict.fromkeys(TIMES, ("hours", "days", "months", "years", "1000 hours")),
    **dict.fromkeys(FRACTIONS, ("fraction", "%")),
}


@lru_cache(maxsize=4096)
def factor(meaning: str, unit: str) -> Decimal | None:
    """What turns a number in this unit into the column's own unit; None if the unit does not fit the column."""
    if not (unit := units.compact(unit)) or unit == meaning in RATES:
        return Decimal(1)
    if meaning in TIMES:  # in which man-hours are not millions of hours
        return Decimal(1) if meaning == "mttr" and units.MAN_HOURS.fullmatch(unit) else units.in_hours(unit)
    if meaning in LIKE_RATES:
        return units.as_a_rate(unit, LIKE_RATES[meaning])
    if meaning in FRACTIONS:
        return units.as_a_share(unit, of_time=meaning == "duty_cycle")
    return units.as_a_label(unit, counts=meaning in COUNTS)


def further_columns(spares: bool = False) -> dict[str, list[Field]]:
    """The entries of a tab's Add column menu."""
    entries: dict[str, list[Field]] = {}
    for field in FIELDS.values():
        entries.setdefault(field.spares if spares else field.menu, []).append(field)
    return {label: fields for label, fields in entries.items() if label}


def further_safety_columns() -> dict[str, list[Field]]:
    """The same for a safety function."""
    entries = {
        "Voting": ["voting"],
        "Common cause": ["common_cause"],
        "MTTR": ["mttr"],
        "Alternative devices": ["part"],
    }
    for name in (name for name in OF_SAFETY if FIELDS[name].safety != "-"):
        entries.setdefault(FIELDS[name].safety, []).append(name)
    return {label: [FIELDS[name] for name in names] for label, names in entries.items()}


def template() -> dict[str, list[str]]:
    """A small table to start from."""
    return {name: field.example.split("|") for name, field in FIELDS.items() if field.example}
