"""The question behind an answer, in one line of plain text, for a file that leaves the page."""

from sparewise.stock.stock import label_of
from sparewise.support.formatting import format_amount
from sparewise.support.validation import exact
from sparewise_dashboard.answers.spares.stock import StockAnswer
from sparewise_dashboard.answers.standby import Answer
from sparewise_dashboard.views.spares.words import fleet_of, goal_of
from sparewise_dashboard.views.standby.summary import duration
from sparewise_dashboard.views.wording import amounts


def stock_question(answer: StockAnswer, confidence: object = None) -> str:
    stock, question = answer.stock, answer.question
    if stock.as_held:
        asked = "The stock as held"
    elif question.target is None:
        asked = f"The best {label_of(stock.measure)}"
    else:
        asked = f"The least {question.resource} for {goal_of(stock.measure, question.target)}"
    if answer.budget:
        asked += f" within {amounts({name: float(exact(x, 'budget')) for name, x in answer.budget.items()})}"
    bound = "" if confidence is None else f", with rates at confidence {confidence}"
    unproven = "" if stock.as_held or stock.proven_optimal else " (best found, not proven)"
    return f"{asked}, for {fleet_of(answer.design.system)}{bound}{unproven}"


def policy_question(answer: Answer) -> str:
    policy = answer.chart.policy
    which = f"Approximation {policy.iterations}" if policy.iterations else "The optimal policy"
    return f"{which} {standby_problem(answer)}"


def standby_problem(answer: Answer) -> str:
    """Such as 'over 10 years: exponential life; rate 1 per year; …'."""
    problem, policy = answer.question.problem, answer.chart.policy
    each = f" per {policy.time_unit.removesuffix('s')}" if policy.time_unit else ""
    figures = (
        ("shape", problem.shape, ""),
        ("rate", problem.rate, each),
        ("unit cost", problem.unit_cost, ""),
        ("replacement cost", problem.replacement_cost, ""),
        ("idle cost", problem.idle_cost, each),
        ("batches of at most", problem.max_units, ""),
    )
    given = [f"{name} {format_amount(float(exact(x, name)))}{unit}" for name, x, unit in figures if x is not None]
    life = problem.distribution if isinstance(problem.distribution, str) else problem.distribution.dist.name
    return f"over {duration(policy.horizon, policy, 12)}: {life} life; {'; '.join(given)}"
