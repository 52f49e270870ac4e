"""The answer in words, and as a table."""

from html import escape
from itertools import islice

from sparewise.inner.words import format_amount, format_reliability
from sparewise_dashboard.tabs.invest.results import Answer

_MOST_ROWS = 200
_HEADERS = ("stage", "money", "share", "reliability", "fitted curve")


def summary(answer: Answer | None, stale: bool) -> str:
    if answer is None:
        return f'<p class="answer sentence muted">{"No answer yet." if stale else "Solving…"}</p>'
    found, target, fade = answer.found, answer.question.target, " stale" if stale else ""
    cost, reached = f"<b>{_money(found.cost)}</b>", f"<b>{format_reliability(1 - found.reliability)}</b>"
    if target is None:
        sentence = f"Sharing {cost} between the stages gives reliability {reached}."
    else:
        sentence = f"Reaching {escape(str(target))} takes {cost}, for reliability {reached}."
    remarks = "".join(f'<p class="remark{fade}" role="note">{escape(note)}</p>' for note in found.notes)
    return (
        f'<div class="answer" aria-live="polite"><div class="headline">'
        f'<p class="sentence{fade}">{sentence}</p>{_badge(answer, stale)}</div>'
        f'<p class="next{fade}">{_comparison(answer)}</p>{remarks}</div>'
    )


def shares(answer: Answer, stale: bool) -> str:
    found, rows = answer.found, []
    total = found.cost or 1
    for name, curve in islice(found.curves.items(), _MOST_ROWS):
        money = found.investment[name]
        cells = (
            escape(name),
            _money(money),
            f"{money / total:.1%}",
            format_reliability(1 - float(curve(money))) + (" (a guess)" if curve.extrapolates(money) else ""),
            f"{curve.a:.6f} + {curve.b:.4g} ln C",
        )
        rows.append("<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>")
    head = "".join(f"<th>{header}</th>" for header in _HEADERS)
    more = f'<p class="note">The first {len(rows)} of {len(found.curves):,} stages.</p>'
    return (
        f'<div class="scrolls{" stale" if stale else ""}"><table class="figures">'
        f"<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table></div>"
        f"{more if len(found.curves) > len(rows) else ''}"
    )


def _money(amount: float) -> str:
    return format_amount(float(f"{amount:.6g}"))


def _badge(answer: Answer, stale: bool) -> str:
    if stale:
        return '<span class="badge warn">Out of date</span>'
    if answer.found.extrapolated:
        return '<span class="badge warn">Beyond the known parts</span>'
    if answer.found is answer.exact:
        return '<span class="badge good">✓ Optimal on these curves</span>'
    return '<span class="badge warn">Approximate</span>'


def _comparison(answer: Answer) -> str:
    found, exact = answer.found, answer.exact
    if found is exact:
        return '<span class="muted">There are no spares here: a dearer part is a more reliable one.</span>'
    if answer.question.target is not None:
        return f"The exact optimum takes <b>{_money(exact.cost)}</b>."
    if (gain := exact.reliability - found.reliability) < 1e-14:
        return "The exact optimum is no more reliable."
    return f"The exact optimum is more reliable by <b>{gain:.2g}</b>."
