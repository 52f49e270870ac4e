"""The reader's messages for people who have menus, and no command line."""

import re

import sparewise as sw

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
    message = re.sub(_COLUMN, r" as \2 in the upload's menus", message)
    message = re.sub(_SETTING, " in the upload's menus", message)
    rule = rf"--repeats ({'|'.join(REPEATS)})"
    message = re.sub(f"use {rule}", lambda found: f"set the upload's Repeated names to “{REPEATS[found[1]]}”", message)
    message = re.sub(rule, lambda found: f"to “{REPEATS[found[1]]}”", message)
    return re.sub(r"(?<=\s)--(column|confidence|decimal|encoding|repeats|sheet)\b", r"the upload's \1 menu", message)


def error_lines(error: sw.InputError, with_menus: bool = False) -> list[str]:
    reword = beside_menus if with_menus else beside_table
    return [reword(problem.message) for problem in error.problems] or [str(error)]
