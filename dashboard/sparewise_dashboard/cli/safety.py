"""What `evaluate`, `solve` and `frontier` print for a safety function."""

import sparewise as sw
from sparewise.model.design import by_subsystem, format_reduction, subsystems_of
from sparewise.support.formatting import format_amount, format_pfd, plural
from sparewise_dashboard.cli.output import print_table, print_text
from sparewise_dashboard.views.safety_words import (
    SCOPE,
    device_of,
    format_level,
    format_trips,
    integrity,
    interval_of,
    priced,
    votes_of,
)

_LISTED = 12  # subsystems, whose votes each step of a frontier lists


def print_function(design: sw.Design, weakest_first: bool = False) -> None:
    kinds = subsystems_of(design)
    pfds = dict(zip(kinds, by_subsystem(design)["pfd"], strict=True))
    stages = sorted(design.stages, key=lambda stage: -stage.share * weakest_first)
    votes = [kinds[stage.name].vote for stage in stages]
    columns = [("subsystem", [stage.name for stage in stages])]
    if any(devices := [*map(device_of, stages)]):
        columns.append(("device", devices))
    if any(vote.interval for vote in votes):
        columns.append(("vote", [vote.voting if vote.interval else "" for vote in votes]))
        columns.append(("tested every", [*map(interval_of, votes)]))
    words = range(len(columns))
    columns.append(("PFDavg", [format_pfd(pfds[stage.name]) for stage in stages]))
    columns.append(("share", [f"{stage.share:.1%}" for stage in stages]))
    if design.spurious_trips_per_year is not None:
        own = (kinds[stage.name] for stage in stages)
        columns.append(("trips a year", ["" if x.safe is None else format_trips(x.trips(x.vote)) for x in own]))
    columns += [(name, [format_amount(stage.usage[name]) for stage in stages]) for name in priced(design.usage)]
    headers, cells = zip(*columns, strict=True)
    print_table(headers, list(zip(*cells, strict=True)), text_columns=words)
    print_text(f"\n{'As built: ' * weakest_first}{integrity(design)}.\n{SCOPE}")


def print_steps(front: "sw.Frontier") -> None:
    designs = list(front)
    columns = [(name, [format_amount(each.usage[name]) for each in designs]) for name in priced(front.usage)]
    pfds = [each.loss for each in designs]
    columns += [
        ("PFDavg", [format_pfd(pfd, *pfds[max(at - 1, 0) : at + 2]) for at, pfd in enumerate(pfds)]),
        ("risk reduction", [*map(format_reduction, designs)]),
        ("SIL by PFD", [format_level(each.sil) for each in designs]),
        ("by fault tolerance", [format_level(each.sil_by_architecture) for each in designs]),
    ]
    if any(each.spurious_trips_per_year is not None for each in designs):
        columns.append(("trips a year", [format_trips(each.spurious_trips_per_year) for each in designs]))
    columns.append(("hull", ["*" * on_hull for on_hull in front.on_hull.tolist()]))
    figures, names = len(columns), front.system.stage_names
    if is_listed := len(names) <= _LISTED:
        columns += zip(names, map(list, zip(*map(votes_of, designs), strict=True)), strict=False)
    headers, cells = zip(*columns, strict=True)
    print_table(headers, list(zip(*cells, strict=True)), text_columns=range(figures, len(columns)))
    print(f"\n{plural(len(front), 'undominated design')}; * marks the {front.on_hull.sum():,} on the Lagrange hull.")
    if not is_listed:
        print("Add --json for the vote and the test interval of every subsystem.")
    print(SCOPE)
