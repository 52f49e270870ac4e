"""The markup of every tab's answer: a sentence with a badge, and lines under it. Callers escape what a user wrote."""

import re

_VERDICT = re.compile(r'<span class="badge [^"]*">[^<]*</span>')


def badge(text: str, kind: str = "warn") -> str:
    return f'<span class="badge {kind}">{text}</span>'


OUT_OF_DATE = badge("Out of date")


def summary(*lines: str, steady: bool = True) -> str:
    """`steady` keeps room for two lines, so that the page does not jump when the answer arrives."""
    return f'<div class="{"answer" * steady}" aria-live="polite">{"".join(lines)}</div>'


def awaiting(markup: str, overdue: bool) -> str:
    """While a newer answer is overdue, a summary is faded and gives up its badge."""
    return f'<div class="overdue">{_VERDICT.sub(badge("Solving…"), markup)}</div>' if overdue else markup


def headline(sentence: str, verdict: str, stale: bool) -> str:
    """`verdict` is the badge that the answer wears while it is current."""
    worn = OUT_OF_DATE if stale else verdict
    text = line(sentence, stale, "sentence")
    return f'<div class="headline">{text}{worn}</div>'


def line(markup: str, stale: bool, kind: str = "next") -> str:
    role = ' role="note"' * (kind == "remark")
    return f'<p class="{kind}{" stale" * stale}"{role}>{markup}</p>'


def no_answer(stale: bool) -> str:
    return line("No answer yet." if stale else "Solving…", False, "sentence muted")


def faded(markup: str, stale: bool) -> str:
    return f'<div class="{"stale" * stale}">{markup}</div>'
