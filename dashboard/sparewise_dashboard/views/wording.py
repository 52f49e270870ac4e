"""Words that the tabs share: amounts of a resource, long names in little room, and the reader's messages."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from html import escape
from itertools import zip_longest

import sparewise as sw
from sparewise.model.columns import COUNTED
from sparewise.support.display import format_use
from sparewise.support.formatting import format_amount

_HOURS_A_YEAR = 8760


def noun(resource: str) -> str:
    """Plain text."""
    return "units" if resource == COUNTED else resource


def amounts(usage: Mapping[str, float]) -> str:
    """Plain text, such as 'cost 44.6, weight 17'."""
    return ", ".join(format_use(name, amount) for name, amount in usage.items())


def usage_of(usage: Mapping[str, float]) -> str:
    """Markup, with the figures in bold."""
    bold = {name: f"<b>{format_amount(amount)}</b>" for name, amount in usage.items()}
    return " and ".join(
        f"{bold[name]} {_unit_word(amount)}" if name == COUNTED else f"{escape(name)} {bold[name]}"
        for name, amount in usage.items()
    )


def change_of(resource: str, change: float) -> str:
    """Markup for so much more, or less."""
    figure = f"<b>{format_amount(abs(change))}</b>"
    if resource == COUNTED:
        return f"{figure} {'fewer' if change < 0 else 'more'} {_unit_word(abs(change))}"
    return f"{figure} {'less' if change < 0 else 'more'} {escape(resource)}"


def least_of(resource: str) -> str:
    """Markup."""
    return "the fewest units" if resource == COUNTED else f"the least {escape(resource)}"


def life_of(hours: float) -> str:
    """Markup."""
    years = f" ({_rounded(hours / _HOURS_A_YEAR, 3)} years)" if hours >= _HOURS_A_YEAR else ""
    return f"<b>{_rounded(hours, 4)}</b> hours{years}"


def shortened(names: Iterable[str], longest: int) -> dict[str, str]:
    """Plain text for each name, of at most `longest` characters. Names that differ never look the same.

    A long name keeps its start and its end. Where those do not tell it from another, it keeps the place at which they
    differ; and where that does not either, it stays whole.
    """
    alike = defaultdict(list)
    for name in dict.fromkeys(names):
        alike[_ends_of(name, longest)].append(name)
    short, head = {}, longest // 3
    for ends, group in alike.items():
        parting = next((at for at, signs in enumerate(zip_longest(*group)) if len(set(signs)) > 1), 0)
        start = max(parting - longest // 4, head)
        for name in group:
            rest = name[start:] if len(name) - start < longest - head else f"{name[start:][: longest - head - 2]}…"
            short[name] = ends if len(group) == 1 else f"{name[:head]}…{rest}"
    uses = Counter(short.values())
    return {name: text if uses[text] == 1 else name for name, text in short.items()}


def with_whole(name: str, short: str) -> str:
    """Markup for a name from `shortened`, which gives it whole on hover."""
    return escape(name) if short == name else f'<span title="{escape(name)}">{escape(short)}</span>'


def _ends_of(name: str, longest: int) -> str:
    if len(name) <= longest:
        return name
    return f"{name[: (longest - 1) // 2].rstrip()}…{name[-(longest // 2) :].lstrip()}"


def _rounded(number: float, digits: int) -> str:
    return format_amount(float(f"{number:.{digits}g}"))


REPEATS = {"alternatives": "alternatives", "add": "rates added up", "separate": "separate items"}  #: by rule

_COLUMN = r',? as with --column "(.*)=([^=]*?)"'
_SETTING = r",? as with --[a-z-]+"


def beside_menus(message: str) -> str:
    """For a refusal, which has its menus under it."""
    message = message.replace("in the header, or map it as with", "in the header, or choose it as with")
    return without_flags(re.sub(f"{_COLUMN}|{_SETTING}", " below", message))


def beside_table(message: str) -> str:
    """For a fault in the editor, where no column can be mapped."""
    return without_flags(re.sub(rf"[,;] or(?:, [^,;]*,)? map (?:it|one|the other){_COLUMN}", "", message))


def without_flags(message: str) -> str:
    """For a warning or a note, which outlasts the menus."""
    message = re.sub(
        "ask for the measure reliability(, as with --measure)?", "choose “No outage in a mission”", message
    )
    message = re.sub(
        f"map it to its meaning or name it as a resource; if not, map it{_COLUMN}",
        "give it a meaning in the upload's menus, or count it as a resource; if not, delete the column",
        message,
    )
    message = message.replace("ask for spares on the shelf, as with --shelf", "turn on “Keep spares on the shelf”")
    message = message.replace("with --parts", "in a second file")
    message = re.sub(_COLUMN, r" as \2 in the upload's menus", message)
    message = re.sub(_SETTING, " in the upload's menus", message)
    rule = rf"--repeats ({'|'.join(REPEATS)})"
    message = re.sub(f"use {rule}", lambda found: f"set the upload's Repeated names to “{REPEATS[found[1]]}”", message)
    message = re.sub(rule, lambda found: f"to “{REPEATS[found[1]]}”", message)
    return re.sub(r"(?<=\s)--(column|confidence|decimal|encoding|repeats|sheet)\b", r"the upload's \1 menu", message)


def error_lines(error: sw.InputError, with_menus: bool = False) -> list[str]:
    reword = beside_menus if with_menus else beside_table
    return [reword(problem.message) for problem in error.problems] or [str(error)]


def _unit_word(amount: float) -> str:
    return "unit" if amount == 1 else "units"
