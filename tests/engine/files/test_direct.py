"""The direct path for a plain DataFrame gives what the full reader gives, or leaves the table to it."""

import dataclasses
import inspect
import random

import numpy as np
import pandas as pd
import pytest

import sparewise as sw
from sparewise.files.meaning.header import table_of
from sparewise.files.parts.direct import read_directly
from sparewise.model.columns import FIELDS, RESOURCES
from sparewise.support import limits

NAMES = [
    *("Total", "SUM", "Σ", "Grand total", "system", "ball valve", "Assembly", "Subtotal pumps", "Average", "x ="),
    *("Standby pump", "pump 2oo3", "redundant fan", "fan x2", "R1, R2", "DNP", "Mission time", "MTBF", "Reliability:"),
    *("", " ", " a", "a ", "a  b", "a\nb", "a\u00a0b", "a\0b", "s0", "S0", "é", "e\u0301", "ß", "ss", '"', "ditto"),
    *("stage", "cost", "hours", "%", "-", "---", "N/A", "nan", "# note", "Note: a", "=A1", "'=A1", "007", "1,5", "0.9"),
    *("These figures are from the maker.", None, np.nan, 3, 2.0, True, np.str_("pump")),
]
NUMBERS = [0, -0.0, 1, 2, 1.5, -1, 95, 1.25, 1.234, 1 / 3, 0.1 + 0.2, 1 - 1e-16, 1e-4, 9e-5, 1e-300, 1e5, 100_001]
NUMBERS += [999_999.999999, 1e6, 0.1234567, 1_000_000.000001, 2**62]
NUMBERS += [999_999_999_999_999, 1e15, 1e16, 1e300, np.nan, np.inf, None, "0.9", "TBD", True]
KINDS = ["float32", "Float64", "Int64", "object", "category", "str", "int64", "bool"]


def plain(chance):
    rows, digits = chance.choice([1, 2, 3, 5, 14]), chance.choice([1, 3, 17])
    columns = {
        "stage": chance.choice([[f"s{row}" for row in range(rows)], chance.sample(range(-2, 20), rows)]),
        "reliability": [round(chance.uniform(0.1, 1), digits) for _ in range(rows)],
        **({"k": [chance.randint(1, 3) for _ in range(rows)]} if chance.random() < 0.5 else {}),
    }
    for name in chance.sample(RESOURCES, chance.randint(1, 3)):
        scale, digits = 10 ** chance.randint(0, 7), chance.choice([None, 2, 3, 17])
        columns[name] = [round(chance.uniform(0.01, 1) * scale, digits) for _ in range(rows)]
    if rows > 2 and chance.random() < 0.2:  # a last row that adds up
        columns["reliability"][-1], columns[name][-1] = np.prod(columns["reliability"][:-1]), sum(columns[name][:-1])
    return dict(chance.sample(list(columns.items()), len(columns)))


def tables():
    chance = random.Random(1)
    for _ in range(60):
        yield pd.DataFrame(plain(chance))
    for headers, cells in ((["stage"] * 4, NAMES), (["reliability", "k", "cost", "power"], NUMBERS)):
        for header, cell in ((header, cell) for header in headers for cell in cells):
            columns = plain(chance)
            column = columns.setdefault(header, [1] * len(columns["stage"]))
            column[:] = map(str, column) if header == "stage" else column
            column[chance.choice([0, -1, len(column) // 2])] = cell
            yield pd.DataFrame(columns)
    for header in (*FIELDS, "Cost", "cost ", "size", 0, ("cost", "each")):
        frame = pd.DataFrame(plain(chance))
        frame.insert(1, header, 1, allow_duplicates=True)
        yield frame
    frame = pd.DataFrame({"stage": [3, 1, 2], "reliability": [0.9, 0.8, 1], "k": [2, 1, 1], "cost": [0.1, 2.7, 3]})
    for header in frame:
        yield from ((frame.round() if kind == "Int64" else frame).astype({header: kind}) for kind in KINDS)
        yield from (frame.drop(columns=header), frame.set_index(header), frame.rename_axis(header))
    yield from (
        frame[:0],
        frame[::-1],
        frame.set_axis(list("abc")),
        frame.rename_axis("quantity"),
        frame.assign(cost=0),
    )
    yield frame.set_axis(pd.MultiIndex.from_arrays([[1, 1, 2], [1, 2, 1]]))


def laid_out(value):
    """Every field, to the last bit and with its type."""
    if dataclasses.is_dataclass(value):
        return type(value), {field.name: laid_out(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, tuple | list):
        return type(value), [laid_out(each) for each in value]
    return (value.dtype, value.tolist()) if isinstance(value, np.ndarray) else (type(value), repr(value))


def test_whatever_is_read_directly_is_what_the_full_reader_gives():
    taken = [(frame, system) for frame in tables() if (system := read_directly(frame)) is not None]
    for frame, system in taken:
        assert laid_out(system) == laid_out(sw.read_system(table_of(frame))), frame
    assert len(taken) > 200


@pytest.fixture
def frame():
    return pd.DataFrame({"stage": ["a", "b", "c"], "reliability": [0.9, 0.8, 0.72], "cost": [1, 2, 3]})


def test_a_plain_frame_skips_the_full_reader(frame, monkeypatch):
    monkeypatch.setattr("sparewise.files.parts.reader.Cells", None)
    assert sw.read_system(frame).stage_names == ("a", "b", "c")


def test_every_argument_goes_to_the_full_reader(frame, monkeypatch):
    def refuse(_):
        pytest.fail("The argument would be lost")

    monkeypatch.setattr("sparewise.files.parts.reader.read_directly", refuse)
    given = {"mission_time": 5, "mixing": True, "structure": "a or b or c", "measure": "reliability", "repeats": "add"}
    given |= {"confidence": 0.9, "sheet": "x", "columns": {}, "decimal": ",", "encoding": "utf-8"}
    given |= {"redesign": True}
    given["like"] = sw.read_system(frame, mixing=True)
    assert {"source", "shelf", "top", "parts", *given} == set(inspect.signature(sw.read_system).parameters)
    with pytest.raises(sw.InputError, match="need the column turnaround"):
        sw.read_system(frame, shelf=True)
    for name in ("top", "parts"):
        with pytest.raises(sw.InputError, match="is for a fault tree"):
            sw.read_system(frame, **{name: "x"})
    for name, value in given.items():
        assert len(sw.read_system(frame, **{name: value}).stages) == 3


def test_doubtful_frames_keep_their_notes_and_errors(frame, monkeypatch):
    assert "ignored as a total" in sw.read_system(frame.assign(stage=["a", "b", "Total"])).notes[0]
    assert "alternatives" in sw.read_system(frame.assign(stage=["a", "b", "b"])).notes[0]
    with pytest.raises(sw.InputError, match="Row 2, stage 'b', column 'reliability'"):
        sw.read_system(frame.assign(reliability=[0.9, 80, 0.7]))
    monkeypatch.setattr(limits, "STAGES", 2)
    with pytest.raises(sw.LimitError, match="3 stages"):
        sw.read_system(frame)
