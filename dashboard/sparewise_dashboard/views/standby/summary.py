"""The standby answer in words."""

from sparewise import StandbyPolicy
from sparewise.standby.policy import Interval
from sparewise.standby.times import with_unit
from sparewise_dashboard.answers.standby import Answer
from sparewise_dashboard.views import summary as words
from sparewise_dashboard.views.theme import messages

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


def step_name(policy: StandbyPolicy, before: Interval, step: Interval) -> str:
    """The paper's symbol for the time between two steps; empty where a policy skips a batch or turns back."""
    x = "x" + lowered(policy.iterations or "")
    if before.units == 0 and step.start == policy.critical_time:
        return f"{x}*"
    time = policy.switching_times.get(before.units) if step.units == before.units + 1 else None
    return x + raised(before.units) if time is not None and abs(time - step.start) <= 1e-6 * time else ""


def summary(answer: Answer | None, error: Exception | None) -> str:
    complaint = messages([str(error)] if error else [])
    if answer is None:
        return complaint or words.no_answer(stale=False)
    policy = answer.chart.policy
    verdict = (f"Approximation {policy.iterations}", "warn") if policy.iterations else ("✓ Optimal policy", "good")
    left = duration(answer.remaining, policy)
    sentence = f"With {left} left, <b>{action(answer.units)}</b>; expected cost <b>{answer.cost:,.6g}</b>."
    headline = words.headline(sentence, words.badge(*verdict), error is not None)
    return words.summary(headline, complaint or messages(policy.notes, "remark"), steady=False)
