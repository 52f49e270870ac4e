"""The menus that show how a file was read, and change it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from sparewise.files.meaning.columns import Column
from sparewise.files.meaning.vocabulary import DERIVED
from sparewise.model.columns import UNIT_CHOICES
from sparewise_dashboard.state.loading import Reading, Upload
from sparewise_dashboard.views.wording import REPEATS
from sparewise_dashboard.widgets.controls import Select

_DECIMALS = {"as the numbers show": "", "point: 1,250.5": ".", "comma: 1.250,5": ","}
_CONFIDENCES = {"best estimate": ""} | {f"{level}% upper bound": f"{level}%" for level in (60, 70, 80, 90, 95, 99)}
_ENCODINGS = {
    "as the bytes show": "",
    "UTF-8": "utf-8",
    "UTF-16": "utf-16",
    "Western, Windows": "cp1252",
    "Western, Mac": "mac_roman",
    "Western, DOS": "cp850",
    "Central European": "cp1250",
    "Cyrillic": "cp1251",
    "Greek": "cp1253",
    "Turkish": "cp1254",
    "Hebrew": "cp1255",
    "Arabic": "cp1256",
    "Baltic": "cp1257",
    "Japanese": "cp932",
    "Korean": "cp949",
    "Chinese, simplified": "gb18030",
    "Chinese, traditional": "big5",
}
_MISSIONS = {"1 year": ""} | {x: x for x in ("1 day", "3 days", "1 week", "1 month", "2 years", "5 years", "10 years")}
_LONGEST_SAMPLE, _MOST_TOPS = 14, 500


class Choice(NamedTuple):
    """One guess. `choose` gives the upload to read instead, and the empty value leaves it to the reader."""

    label: str
    options: Mapping[str, str]
    value: str
    choose: Callable[[str], Upload]
    at_fault: bool = False


def choices(reading: Reading, meanings: Sequence[str]) -> list[Choice]:
    """The sheet, the rules for rows, each column with its unit, and how the text is spelt."""
    upload, found = reading.upload, list[Choice]()
    faults = str(reading.error or "")

    def setting(label: str, name: str, options: Mapping[str, str], at_fault: bool = False, **also: Any) -> None:
        def choose(value: str) -> Upload:
            changes: dict[str, Any] = {**also, name: value or None}
            return replace(upload, **changes)

        found.append(Choice(label, options, getattr(upload, name) or "", choose, at_fault or f"--{name}" in faults))

    if len(reading.sheets) > 1:
        first = "choose…" if not reading.columns else "the likeliest" if upload.sheet else f"{reading.sheet} (guessed)"
        setting("Sheet", "sheet", {first: ""} | {n: n for n in reading.sheets}, not reading.columns, columns={})
    if reading.tops and len(reading.tops) > 1:
        first = "choose…" if "--top" in faults else "as the file says"
        setting("Top gate", "top", {first: ""} | {name: name for name in reading.tops[:_MOST_TOPS]})
    if reading.is_timed:
        setting("Mission time", "mission_time", _MISSIONS)
    if reading.repeats or upload.repeats or "--repeats" in faults:
        guess = REPEATS.get(reading.repeats or "")
        first = "as the file suggests" if upload.repeats else f"{guess} (guessed)" if guess else "choose…"
        setting("Repeated names", "repeats", {first: ""} | {label: rule for rule, label in REPEATS.items()})
    if upload.confidence or any(column.meaning == "failures" for column in reading.columns):
        setting("Rates from failures", "confidence", _CONFIDENCES)
    faulty = {problem.column for problem in reading.error.problems} if reading.error else set()
    for column, sample in zip(reading.columns, reading.samples, strict=True):
        found += _column_choices(upload, column, sample, meanings, column.header in faulty)
    if reading.columns:
        setting("Decimal mark", "decimal", _DECIMALS)
    if upload.content and not upload.pasted and not reading.sheets:
        setting("Encoding", "encoding", _ENCODINGS, bool(upload.encoding and not reading.columns))
    return found


def _column_choices(
    upload: Upload, column: Column, sample: str, meanings: Sequence[str], at_fault: bool
) -> Iterator[Choice]:
    header, meaning = column.header, column.meaning
    given = upload.columns.get(header, "")

    def remap(chosen: str) -> Upload:
        columns = {**upload.columns, header: chosen}
        return replace(upload, columns={name: each for name, each in columns.items() if each})

    cut = sample[:_LONGEST_SAMPLE] + "…" * (len(sample) > _LONGEST_SAMPLE)
    options = {meaning or ("choose…" if column.problem else "not used"): given}
    options |= {"as its header says": ""} if given else {}
    options |= {each: each for each in meanings if each not in (meaning, given)}
    yield Choice(f"{header} · {cut}" if cut else header, options, given, remap, at_fault)
    if meaning != DERIVED and (units := UNIT_CHOICES.get(column.kind)):
        present = column.unit or ("choose…" if at_fault else "none stated")
        options = {present: given} | {unit: f"{column.kind} ({unit})" for unit in units if unit and unit != present}
        yield Choice(f"Unit of {header}", options, given, remap, at_fault)


def menu(choice: Choice, retry: Callable[[Upload], None]) -> Select:
    look = "line beside" + " at-fault" * choice.at_fault
    select = Select(label=choice.label, options=dict(choice.options), value=choice.value, look=look)
    select.param.watch(lambda event: retry(choice.choose(event.new)), "value")
    return select
