"""The standby answer in words: the policy as a table, its saving, and one simulated history."""

from itertools import pairwise

from sparewise import StandbyPolicy
from sparewise.standby.policy import Interval
from sparewise.standby.times import with_unit
from sparewise_dashboard.answers.standby import RUNS, Answer

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def raised(number: object) -> str:
    return str(number).translate(_RAISED)


def lowered(number: object) -> str:
    return str(number).translate(_LOWERED)


def action(units: int) -> str:
    return f"buy {units:,} unit{'s' * (units > 1)}" if units else "stay idle"


def duration(time: float, policy: StandbyPolicy, digits: int = 7) -> str:
    return with_unit(f"{time:,.{digits}g}", policy.time_unit)


def time_left(unit: str | None) -> str:
    """The title of an axis or a column."""
    return f"{unit or 'time'} left"


def switches(policy: StandbyPolicy) -> list[str]:
    """For the start of each step, what follows x in the paper's symbol; nothing where a policy skips or turns back."""
    times = policy.switching_times

    def name(before: Interval, step: Interval) -> str:
        if before.units == 0 and step.start == policy.critical_time:
            return "*"
        time = times.get(before.units) if step.units == before.units + 1 else None
        return raised(before.units) if time is not None and abs(time - step.start) <= 1e-6 * time else ""

    return ["", *(name(*pair) for pair in pairwise(policy.intervals))]


_MOST_ROWS = 200
_MOST_MARKS = 200  # failures or purchases, beyond which the timeline draws no more


def policy_table(policy: StandbyPolicy) -> str:
    steps = policy.intervals[:_MOST_ROWS]
    names = [switch and f"x{lowered(policy.iterations or '')}{switch}" for switch in switches(policy)[:_MOST_ROWS]]
    rows = [
        [action(step.units), f"{name} = {step.start:,.7g}" if name else f"{step.start:,.7g}", f"{step.end:,.7g}"]
        for name, step in zip(names, steps, strict=True)
    ]
    header = ["action", f"{time_left(policy.time_unit)}, from", "to"]
    table = f'<div class="scrolls policy" tabindex="0">{_table(header, rows)}</div>'
    if len(policy.intervals) > len(steps):
        return (
            f'{table}<p class="note">The first {len(steps)} rows of {len(policy.intervals):,}; download them all.</p>'
        )
    return table


def savings(answer: Answer) -> str:
    rows = []
    for place, row in enumerate(answer.comparison.to_dict("records")):
        share = row["saving"] / row["expected_cost"] if place else 0
        rows.append(
            [
                f"{row['policy']}, {row['batch']:,}" if row["policy"] == "best fixed batch" else row["policy"],
                f"{row['expected_cost']:,.6g}",
                f"{row['simulated_mean']:,.5g} ± {row['high'] - row['simulated_mean']:,.2g}",
                f"{row['saving']:,.4g} ({share:.1%})" if abs(share) > 1e-7 else "none" if place else "",
            ]
        )
    note = f"Over the whole horizon, with 95% intervals from {RUNS:,} runs. The simple policies never idle."
    if answer.chart.policy.iterations:
        note += " Vₙ plans only n purchases ahead, so its simulated cost can differ."
    header = ["policy", "expected cost", "simulated", "saving against it"]
    return f'<div class="savings">{_table(header, rows)}</div><p class="note">{note}</p>'


def timeline(answer: Answer) -> str:
    """A bar for each purchase, as long as it lasts, with a tick under each failure."""
    history, policy, horizon = answer.history, answer.chart.policy, answer.chart.policy.horizon
    drawn = history[:_MOST_MARKS]
    ends = [*(purchase.time for purchase in history[1:]), horizon]
    bars = "".join(
        f'<span class="{"run" if bought.units else "idle"}" '
        f'style="width:{(end - bought.time) / horizon if horizon else 1:.3%}" '
        f'title="After {duration(bought.time, policy, 4)}: {action(bought.units)}, for {bought.cost:,.6g}">'
        f"{bought.units or 'idle'}</span>"
        for bought, end in zip(drawn, ends, strict=False)
    )
    failures = [time for purchase in history for time in purchase.failures]
    ticks = "".join(f'<i style="left:{t / horizon:.3%}"></i>' for t in failures if len(failures) <= _MOST_MARKS)
    purchases, cost = sum(purchase.units > 0 for purchase in history), sum(purchase.cost for purchase in history)
    note = "Each bar is a batch, with its number of units" + ("; each ▲ is a failure." if ticks else ".")
    if len(drawn) < len(history):
        note += f" The first {len(drawn)} are drawn."
    return (
        f'<div class="timeline">{bars}</div><div class="failures">{ticks}</div>'
        f'<div class="headline muted"><span>start</span><span>{duration(horizon, policy)}</span></div>'
        f'<p class="history">{purchases:,} purchase{"s" * (purchases != 1)} and {len(failures):,} '
        f'failure{"s" * (len(failures) != 1)}, at a cost of <b>{cost:,.6g}</b>.</p><p class="note">{note}</p>'
    )


def _table(header: list[str], rows: list[list[str]]) -> str:
    body = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in rows)
    return f'<table class="figures"><thead><tr><th>{"</th><th>".join(header)}</th></tr></thead>{body}</table>'
