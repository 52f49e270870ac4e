"""The answer in words, and as a table."""

from html import escape
from itertools import islice

from sparewise.support.formatting import format_amount, format_reliability
from sparewise_dashboard.answers.invest import Answer
from sparewise_dashboard.views import summary as words
from sparewise_dashboard.views.invest.layers import LONGEST_NAME
from sparewise_dashboard.views.wording import shortened, with_whole

_MOST_ROWS = 200
_HEADERS = ("stage", "money", "share", "reliability", "fitted curve")


def summary(answer: Answer | None, stale: bool) -> str:
    if answer is None:
        return words.summary(words.no_answer(stale))
    found, target = answer.found, answer.question.target
    cost, reached = f"<b>{_money(found.cost)}</b>", f"<b>{format_reliability(1 - found.reliability)}</b>"
    if target is None:
        sentence = f"Sharing {cost} between the stages gives reliability {reached}."
    else:
        sentence = f"Reaching {escape(str(target))} takes {cost}, for reliability {reached}."
    return words.summary(
        words.headline(sentence, _badge(answer), stale),
        words.line(_comparison(answer), stale),
        *(words.line(escape(note), stale, "remark") for note in found.notes),
    )


def shares(answer: Answer, stale: bool) -> str:
    found, rows = answer.found, []
    total, short = found.cost or 1, shortened(found.curves, LONGEST_NAME)
    for name, curve in islice(found.curves.items(), _MOST_ROWS):
        money = found.investment[name]
        cells = (
            with_whole(name, short[name]),
            _money(money),
            f"{money / total:.1%}",
            format_reliability(1 - float(curve(money))) + (" (a guess)" if curve.extrapolates(money) else ""),
            f"{curve.a:.6f} + {curve.b:.4g} ln C",
        )
        rows.append("<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>")
    head = "".join(f"<th>{header}</th>" for header in _HEADERS)
    more = f'<p class="note">The first {len(rows)} of {len(found.curves):,} stages.</p>'
    return (
        f'<div class="scrolls{" stale" if stale else ""}" role="group" aria-label="Shares" tabindex="0">'
        '<table class="figures" style="overflow-wrap: normal">'
        f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table></div>"
        f"{more if len(found.curves) > len(rows) else ''}"
    )


def _money(amount: float) -> str:
    return format_amount(float(f"{amount:.6g}"))


def _badge(answer: Answer) -> str:
    if answer.found.extrapolated:
        return words.badge("Beyond the known parts")
    return (
        words.badge("✓ Optimal on these curves", "good") if answer.found is answer.exact else words.badge("Approximate")
    )


def _comparison(answer: Answer) -> str:
    found, exact = answer.found, answer.exact
    if found is exact:
        return '<span class="muted">There are no spares here: a dearer part is a more reliable one.</span>'
    if answer.question.target is not None:
        return f"The exact optimum takes <b>{_money(exact.cost)}</b>."
    if (gain := exact.reliability - found.reliability) < 1e-14:
        return "The exact optimum is no more reliable."
    return f"The exact optimum is more reliable by <b>{gain:.2g}</b>."
