"""The words under which people give each column. Case, spacing and punctuation do not count."""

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

SYNONYMS = {
    "stage": f"{ITEMS}, {HOLDERS}",
    "part": f"{CHOICES}, part name",
    "group": "location, section, area, zone, compartment",
    "description": "desc, item description, part description, component description, equipment description, "
    "nomenclature, designation, part type, bezeichnung, benennung, désignation",
    "reference": "ref, refs, references, ref des, reference designator, reference designators, designator, "
    "designators, tag, tag no, tag number, equipment tag, part number, part no, p/n, mpn, lcn, nsn",
    "number": "no, nr, id, item no, item number, item id, line, line no, find no, pos, position, index, outline, wbs, "
    "pbs, sl no, s/no, outline no, outline number, wbs code, wbs no, bom item",
    "level": "lvl, lev, indenture, indenture level, indent, indent level, bom level, assembly level, depth, ebene, "
    "bom lvl, lv, level no, indenture lvl, item level, hierarchy level, structure level, tree level, outline level",
    "parent": "parent id, parent item, parent assembly, parent name, next higher assembly, next assembly, nha",
    "fed_by": "feeders, feeder, fed from, supplied by, upstream, predecessors",
    "quantity": "qty, qnty, quan, q'ty, count, no off, number off, installed, number installed, units installed, "
    "no installed, number of units, no of units, number of items, no of items, number of parts, no of parts, "
    "number of components, no of components, number used, no used, number fitted, no fitted, part count, "
    "parts count, component count, qpa, qps, pcs, pieces, multiplicity, anzahl, menge, stückzahl, quantité, qté, "
    "cantidad, instances, number of installed",
    "reliability": "r, rel, unit reliability, component reliability, part reliability, success probability, "
    "probability of success, survival probability, zuverlässigkeit, fiabilité",
    "availability": "unit availability, component availability, verfügbarkeit",
    "failure_probability": "unreliability, probability of failure, failure prob, p fail, pof, pfd",
    "unavailability": "",
    "failure_rate": "lambda, λ, hazard rate, fail rate, failure rates, fr, λp, lambda p, failure frequency, "
    "rate of failure, ausfallrate, taux de défaillance",
    "fit": "fits, fit rate, failures in time",
    "fpmh": "",
    "mtbf": "mttf, mean time between failures, mean time between failure, mean time to failure, mean life, "
    "mean time to fail",
    "mttr": "mean time to repair, repair time, mdt",
    "crews": "crew, repair crews, repair crew, number of crews, no of crews, repair teams, repairers, repair channels",
    "turnaround": "tat, turnaround time, turn around, repair turnaround, repair turnaround time, repair tat, "
    "repair cycle time, resupply time, replenishment time, lead time, procurement lead time, depot turnaround, "
    "depot repair time, depot tat, rtat, mean turnaround time, procurement time, delivery time",
    "base_repair": "base repair share, base repair fraction, base repair probability, repaired at base, local repair",
    "base_turnaround": "base repair time, base tat, local turnaround, local repair time",
    "ship_time": "shipping time, order and ship time, ost, transit time, transport time",
    "on_hand": "stock, in stock, stock on hand, qty on hand, quantity on hand, spares on hand, current stock, "
    "soh, qty in stock, quantity in stock, spares in stock, spares held, current spares, inventory",
    "min_stock": "minimum stock, min spares, minimum spares",
    "max_stock": "maximum stock, max spares, maximum spares",
    "weibull_scale": "eta, η, weibull eta, weibull η, characteristic life",
    "weibull_shape": "weibull beta, weibull β",
    "gamma_scale": "",
    "gamma_shape": "",
    "failures": "failure count, number of failures, no of failures, n failures, num failures, failed, units failed, "
    "number failed, qty failed, faults, number of faults, breakdowns, recorded failures, ausfälle",
    "operating_hours": "operating time, hours, hrs, op hours, op hrs, operating hrs, run hours, running hours, "
    "run time, running time, service hours, hours in service, time in service, hours run, hours of operation, "
    "operational hours, operational time, flight hours, flying hours, fleet hours, unit hours, device hours, "
    "test hours, time on test, exposure, exposure time, exposure hours, betriebsstunden, hours operated, "
    "fleet operating hours, op time, observation hours, observation time, service time, time in operation, "
    "hours in operation",
    "population": "fleet size, fleet, sample size, units in service, number in service, installed base, units on test",
    "failure_mode": "mode, modes, failure modes, potential failure mode, potential failure modes, fault mode, fm, "
    "mode of failure, failure mode description, failure type, failure mode and cause, failure modes and causes, "
    "ausfallart, fehlerart, mode de défaillance",
    "mode_ratio": "failure mode ratio, mode distribution, failure mode distribution, failure distribution, fmd, fmr, "
    "mode share, failure mode share, mode fraction, failure mode fraction, mode percentage, failure mode percentage, "
    "mode probability, failure mode probability, apportionment, mode apportionment",
    "rate_factor": "quality factor, environment factor, environmental factor, temperature factor, stress factor",
    "duty_cycle": "duty, duty factor, duty ratio, utilisation, utilization, usage factor, einschaltdauer, "
    "utilisation factor, utilization factor, operating ratio, operating fraction, operating factor, run fraction, "
    "on-time fraction, on-time ratio, fraction of time on, fraction of time operating",
    "life_limit": "service life, design life, useful life, rated life, wear-out life, limited life, life, lifetime, "
    "max life, maximum life, operating life, l10 life, safe life, hard time, replacement interval, replacement life",
    "unit": "uom, unit of measure, unit of measurement, measure, currency, einheit",
    "k": "required, needed, units required, required units, min required, number required, k required, qty required, "
    "quantity required, no required, minimum required, qty needed, quantity needed, units needed, number needed",
    "voting": "architecture, configuration, arrangement, koon, moon, k of n, k out of n, voting logic",
    "min_units": "min, minimum, minimum units, min n, n min, min qty",
    "max_units": "max, maximum, maximum units, max n, n max, max qty",
    "locked_units": "",
    "redundancy": "redundancy type, strategy",
    "backup": "",
    "switch_reliability": "",
    "switch_model": "",
    "common_cause": "beta factor, ccf, common cause beta, common cause factor",
    "units": "",
    "error_factor": "ef",
    "cost": "price, unit cost, unit price, cost per unit, price per unit, cost each, price each, costs, "
    "component cost, stückpreis, einzelpreis, prix unitaire",
    "weight": "mass, unit weight, unit mass, weight per unit, wt",
    "volume": "unit volume, vol",
    "power": "unit power, power draw, power consumption",
    "min_cost": "minimum cost",
    "max_cost": "maximum cost",
    "derived": "",
}

#: Words beside a numeric column's name that change nothing, that make it a basis for factors, or a product of others.
PLAIN = (
    "unit each ea per part component item single one piece lru equipment device of the predicted estimated est assumed "
    "expected observed average avg constant nominal typical calculated vendor quoted purchase list value data "
    "std standard net mean field confirmed reported recorded demonstrated"
)
#: These give a duty cycle if their unit is a share of the time, such as % or hours per day.
IN_USE = "usage, use, on time, time on, operating, operation, running, active time, time operating"
#: These give the MTTR in a table with no plainer column for it.
TIMES_DOWN = (
    "outage duration, outage time, restoration time, time to restore, time to recovery, time to repair, "
    "repair duration, active repair time, mean down time, downtime per failure, hours down per failure, mct, "
    "corrective maintenance time"
)
BASIC = "base basic generic"
DERIVED = "total tot extended ext line sum subtotal cumulative cum accumulated aggregated aggregate x qty quantity n"
