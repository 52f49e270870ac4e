"""`sparewise evaluate`."""

from typing import Annotated

import typer

import sparewise as sw
from sparewise.support.formatting import format_amount, format_reliability
from sparewise_dashboard.cli.arguments import File, Json, Reading
from sparewise_dashboard.cli.findings import print_findings
from sparewise_dashboard.cli.output import print_json, print_reading, print_table, print_text, print_warnings, working

_LISTED = 20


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
    _print_ranking(evaluation, len(system.stages) if every else _LISTED)
    print_text(f"\n{evaluation}.")
    if evaluation.design is None:
        print("For the reliability, add a mission time, as in --mission-time '1 year'.")
    else:
        print_findings(evaluation.design)
    print_warnings(evaluation.warnings)


def _print_ranking(evaluation: sw.Evaluation, most: int) -> None:
    ranking = evaluation.to_frame()
    shown, rest = ranking.iloc[:most], ranking["share"].iloc[most:]
    columns = {"stage": shown["stage"], "units": shown["units"].map(format_amount)}
    if (ranking["k"] != ranking["units"]).any():
        columns["k"] = shown["k"].map(format_amount)
    shares = shown["share"].map("{:.1%}".format)
    if evaluation.design is None:
        columns["failures per million hours"] = (shown["failure_rate"] * 1e6).map("{:,.6g}".format)
        columns["share of failures"] = shares
    else:
        columns[evaluation.measure] = (
            shown["unreliability"].map(format_reliability).where(shown["units"] > 0, "left out")
        )
        columns["share of risk"] = shares
        if evaluation.system.network is not None:
            columns["importance"] = shown["importance"].map("{:.4g}".format)
        columns["system if perfect"] = shown["unreliability_if_perfect"].map(format_reliability)
    if "built from" in shown:
        columns["built from"] = shown["built from"]
    words = [at for at, name in enumerate(columns) if name in ("stage", "built from")]
    print_table(list(columns), list(zip(*columns.values(), strict=True)), text_columns=words)
    if len(rest):
        print(f"... and {len(rest):,} more, with {rest.sum():.1%} between them; --all lists them.")
