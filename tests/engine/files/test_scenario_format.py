"""The scenario format. `fixtures/scenario-v1.json` must open in every release: never edit it."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

import sparewise as sw
from sparewise.files.scenarios import files
from sparewise.files.scenarios.files import is_scenario, version_of
from sparewise.files.scenarios.kinds import FLAG
from sparewise_dashboard.state.scenario import schema_of

FIELDS = schema_of()
VERSION = version_of(FIELDS)
from_bytes, read_scenario, to_bytes, write_scenario = (
    partial(each, schema=FIELDS)
    for each in (files.from_bytes, files.read_scenario, files.to_bytes, files.write_scenario)
)
V1 = Path(__file__).parents[2] / "fixtures" / "scenario-v1.json"
TEXT = V1.read_text(encoding="utf-8")
SCENARIO = read_scenario(V1)


def changed(old, new):
    assert old in TEXT
    return TEXT.replace(old, new, 1).encode()


def test_what_is_written_is_strict_json_with_a_line_for_each_row():
    written = to_bytes(SCENARIO).decode()
    assert json.loads(written)["version"] == VERSION
    assert '\n        ["Kühler", "", "4000", "1.5", "1"],\n' in written
    assert from_bytes(written.encode(), "plan") == SCENARIO


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_file_saved_again_by_notepad(encoding):
    content = TEXT.replace("\n", "\r\n").encode(encoding)
    assert is_scenario(content)
    assert from_bytes(content, "plan") == SCENARIO


@pytest.mark.parametrize("cell", ["", " a ", '"\\', "a\r\nb", "\ufeff\0\u2028", "[{", "🙂"])
def test_any_cell_comes_back(cell):
    scenario = SCENARIO | {"parts.table": {"columns": [cell, cell], "rows": [[cell, "x"]]}}
    assert from_bytes(to_bytes(scenario), "plan") == scenario


REFUSALS = {
    "is empty": b" \n",
    "not a Sparewise scenario. For a parts table": b"stage,cost\n1,2\n",
    'lacks "format"': b'{"cells": []}',
    "newer Sparewise, in format version 99": changed('"version": 1', '"version": 99, "future": []'),
    "version must be a whole number from 1 up, not true": changed('"version": 1', '"version": true'),
    "cut short at line 3": TEXT[:45].encode(),
    "damaged at line 6": changed('"methods",', '"methods"'),
    "line 24 is not valid UTF-8": TEXT.encode("cp1252"),
    "nested too deeply": b'{"a":' + b"[" * 500_000,
    "2,000,000 brackets": b'{"a":[' + b"[]," * 2_000_000,
    "limit of 40 MB": b'{"' + b" " * 40_000_000,
    "holds NaN": changed("750", "NaN"),
    "mission_time must be a number above 0, not Infinity": changed("750", "9" * 5000),
    "mission_time must be a number above 0, not -1": changed("750", "-1"),
    '"mixing" appears twice': changed('"mixing": true', '"mixing": true, "mixing": false'),
    '"parts.mixng" is not a known key; "parts.mixing" is missing': changed('"mixing"', '"mixng"'),
    'parts.mixing must be true or false, not "yes"': changed('"mixing": true', '"mixing": "yes"'),
    "tab must be one of design": changed('"tab": "methods"', '"tab": "Methods"'),
    "item 3 of row 1 of parts.table must be text, not 4000": changed('"4000"', "4000"),
    "row 1 of parts.table has 4 cells, for 5 columns": changed('"4000", ', ""),
    '"cost" in design.budget must be a number or text, not a list': changed('"cost": 12', '"cost": [12]'),
    "design.resource must be text": changed('"resource": "floor area"', r'"resource": "\ud800"'),
    "whatif.pinned.goal must be one of": changed('"goal": "budget"', '"goal": 1'),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_bad_file_is_refused_with_its_cause(cause):
    with pytest.raises(sw.InputError, match=r"^Cannot open plan\.json: ") as refusal:
        from_bytes(REFUSALS[cause], "plan.json")
    assert cause in str(refusal.value)


def test_every_truncation_is_refused():
    content = TEXT.rstrip().encode()
    for length in range(len(content)):
        with pytest.raises(sw.InputError):
            from_bytes(content[:length], "plan")


@pytest.mark.parametrize("wrong", [[[]], {"a": {"b": []}}])
def test_every_field_is_checked(wrong):
    for key in FIELDS:
        document = json.loads(to_bytes(SCENARIO))
        section, _, name = key.rpartition(".")
        (document[section] if section else document)[name] = wrong
        with pytest.raises(sw.InputError, match=key):
            from_bytes(json.dumps(document).encode(), "plan")


def test_what_could_not_be_opened_is_not_saved(tmp_path, monkeypatch):
    path = tmp_path / "plan.json"
    path.write_text("old")
    monkeypatch.setattr(files, "MOST_BYTES", 1000)
    for scenario, cause in ((SCENARIO | {"tab": "other"}, "tab must be"), (SCENARIO, "larger than the limit")):
        with pytest.raises(sw.InputError, match=f"Cannot save .*{cause}"):
            write_scenario(path, scenario)
    assert path.read_text() == "old"


def test_a_file_gains_the_fields_and_sections_of_each_later_version():
    later = {
        "design.a": replace(FLAG, since=VERSION + 1, default=True),
        "new.b": replace(FLAG, since=VERSION + 2, default=False),
    }
    for content in (TEXT.encode(), to_bytes(SCENARIO)):
        assert from_bytes(content, "plan", schema=FIELDS | later) == SCENARIO | {"design.a": True, "new.b": False}


def test_version_1_gains_the_later_fields_in_its_parts_and_its_pin():
    pinned = SCENARIO["whatif.pinned"]
    assert (SCENARIO["parts.warnings"], SCENARIO["parts.confidence"]) == ([], None)
    assert (pinned["warnings"], pinned["confidence"]) == ([], None)
    assert pinned["warnings"] is not SCENARIO["parts.warnings"]
    document = json.loads(TEXT)
    document["whatif"]["pinned"] = None
    assert from_bytes(json.dumps(document).encode(), "plan") == SCENARIO | {"whatif.pinned": None}


@pytest.mark.parametrize("section", ["parts", "whatif"])
def test_a_damaged_section_of_version_1_is_named(section):
    with pytest.raises(sw.InputError, match=f"{section} must be an object"):
        from_bytes(json.dumps(json.loads(TEXT) | {section: 7}).encode(), "plan")


def test_version_2_keeps_its_fields_and_needs_them():
    scenario = SCENARIO | {"parts.warnings": ["A guess."], "parts.confidence": "90%"}
    assert from_bytes(to_bytes(scenario), "plan") == scenario
    with pytest.raises(sw.InputError, match='"spares" is missing'):
        from_bytes(changed('"version": 1', '"version": 2'), "plan")
    document = json.loads(to_bytes(scenario))
    del document["design"]["weights"]
    with pytest.raises(sw.InputError, match=r'"design\.weights" is missing'):
        from_bytes(json.dumps(document).encode(), "plan")
