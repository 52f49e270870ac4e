"""`sparewise evaluate`, and what `solve` too says of a design: its changes, and the weak places of its structure."""

from typing import Annotated

import typer

import sparewise as sw
from sparewise.model.built import as_built
from sparewise.model.whole import faults_of, negations
from sparewise.support.formatting import format_amount, format_pfd, format_reliability, format_unreliability, listed
from sparewise.whatif.advice import advice
from sparewise_dashboard.cli.arguments import File, Json, Reading
from sparewise_dashboard.cli.output import print_json, print_reading, print_table, print_text, print_warnings, working
from sparewise_dashboard.cli.safety import print_function
from sparewise_dashboard.views.stage_rows import (
    INSIDE,
    built_from,
    format_factor,
    nested,
    rankings,
    share_of,
)

_LISTED = 20
_Row = dict[str, str]  # its cells by header; one under no header is not printed


def evaluate(
    file: File,
    reading: Reading,
    every: Annotated[bool, typer.Option("--all", help=f"List every stage, not only the weakest {_LISTED}.")] = False,
    as_json: Json = False,
) -> None:
    """Find how reliable the system is as built, and which stages hold it back."""
    system = reading.read(file)
    with working():
        evaluation = sw.evaluate(system)
    print_reading(system)
    if as_json:
        print_json(evaluation.to_dict())
        return
    if evaluation.design is not None and system.judged_by.adds:
        print_function(evaluation.design, weakest_first=True)
        print_warnings(evaluation.warnings)
        return
    _print_ranking(evaluation, len(system.stages) if every else _LISTED)
    print_text(f"\n{evaluation}.")
    if evaluation.design is None:
        print("For the reliability, add a mission time, as in --mission-time '1 year'.")
    else:
        for ranking in rankings(evaluation.design):
            print_text(ranking)
        print_findings(evaluation.design)
    print_warnings(evaluation.warnings)


def _print_ranking(evaluation: sw.Evaluation, most: int) -> None:
    ranking = evaluation.to_frame()
    shown, rest = ranking.iloc[:most], ranking["share"].iloc[most:]
    columns = {"stage": shown["stage"], "units": shown["units"].map(format_amount)}
    if evaluation.system.shelf:
        columns["shelf"] = shown["shelf"].map(format_amount)
    if (ranking["k"] != ranking["units"]).any() or evaluation.system.assemblies:
        columns["k"] = shown["k"].map(format_amount)
    shares = shown["share"].map("{:.1%}".format)
    if evaluation.design is None:
        columns["failures per million hours"] = (shown["failure_rate"] * 1e6).map("{:,.6g}".format)
        columns["share of failures"] = shares
    else:
        name, show = (
            ("chance", format_unreliability)
            if faults_of(evaluation.system)
            else (evaluation.measure, format_reliability)
        )
        columns[name] = shown["unreliability"].map(show).where(shown["units"] > 0, "left out")
        columns[f"share of {share_of(evaluation.design)}"] = shares
        if "outage_share" in shown:
            columns["of outages"] = shown["outage_share"].map("{:.1%}".format)
        if evaluation.system.network is not None:
            columns["importance"] = shown["importance"].map("{:.4g}".format)
        if "fussell_vesely" in shown:
            columns["Fussell-Vesely"] = shown["fussell_vesely"].map("{:.1%}".format)
            columns["risk achievement"] = shown["risk_achievement"].map(format_factor)
        columns[f"{'top' if name == 'chance' else 'system'} if perfect"] = shown["unreliability_if_perfect"].map(show)
    built = evaluation.design or as_built(evaluation.system)
    if "built from" in shown and (described := built_from(built.stages)):
        columns["built from"] = shown["stage"].map(described)
    rows = [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
    headers = list(columns)
    if evaluation.system.assemblies:
        headers, rows = _with_inner_rows(built, headers, rows)
    words = [at for at, name in enumerate(headers) if name in ("stage", "built from")]
    print_table(headers, [[row.get(name, "") for name in headers] for row in rows], text_columns=words)
    if len(rest):
        print(f"... and {len(rest):,} more, with {rest.sum():.1%} between them; --all lists them.")
    if evaluation.system.assemblies:
        print(INSIDE)


def _with_inner_rows(built: sw.Design, headers: list[str], ranked: list[_Row]) -> tuple[list[str], list[_Row]]:
    """Each assembly is followed by what it holds, and every row has its amounts."""
    named, rows = {stage.name: stage for stage in built.stages}, []
    used = {f"{name} used" if name in headers else name: name for name in built.usage}
    for own in ranked:
        for depth, stage in nested([named[own["stage"]]]):
            row = {"stage": "  " * depth + stage.name, "built from": stage.description}
            row |= {"units": format_amount(stage.units), "k": format_amount(stage.k)}
            if stage.units:
                row[built.system.measure] = format_reliability(stage.unreliability)
                row[f"share of {share_of(built)}"] = f"{stage.share:.1%}"
            row |= {header: format_amount(stage.usage[name]) for header, name in used.items()}
            rows.append(row if depth else row | own)
    last = ["built from"] * ("built from" in headers)
    return [*(name for name in headers if name not in last), *used, *last], rows


_PRINTED_CUTS = 8
_PRINTED_CHANGES = 20


def print_advice(design: sw.Design) -> None:
    """A chosen design as changes to the system as built."""
    try:
        built = as_built(design.system)
    except sw.SparewiseError as error:
        print_text(f"There is no figure as built. {error}")
        return
    if not (text := advice(built, design, _PRINTED_CHANGES)):
        print("That is the system as built.")
        return
    if design.system.judged_by.adds:
        print_text(f"From PFDavg {format_pfd(built.loss, design.loss)} as built, {text}.")
        return
    figure = format_reliability(built.unreliability, design.unreliability)
    print_text(f"From {design.system.measure} {figure} as built, {text}.")


def print_findings(design: sw.Design) -> None:
    if design.system.network is None or not design.reliability:
        return
    single = design.single_points
    which = "as built" if design.method == "as built" else "in this design"
    print_text(
        f"Single points of failure {which}: {listed(single, 20)}." if single else f"No single point of failure {which}."
    )
    try:
        cuts = design.cut_sets(_PRINTED_CUTS)
    except sw.LimitError as error:
        print_text(f"The cut sets are left out. {error}")
        return
    if len(cuts):
        print()
        rows = [(", ".join(row.stages), format_unreliability(row.probability)) for row in cuts.itertuples()]
        print_table(["likeliest minimal cut sets", "chance"], rows)
        if negations(design.system):
            print_text("The tree has negations, so each set causes the top event while no other event has occurred.")
