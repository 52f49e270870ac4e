import pytest

LINE = "standby --rate 1 --unit-cost 1 --replacement-cost 2 --horizon 10"


def test_json_has_the_policy_and_the_note_goes_apart(run):
    result = run(f"{LINE} --idle-cost 2.5 --compare --json")
    assert result.json["policy"][0] == {"from": 0, "to": pytest.approx(2.346024), "units": 0}
    assert result.json["comparison"][1]["expected_cost"] == pytest.approx(33)
    assert "paper" in result.err


def test_the_table_ends_with_the_answer_in_words(run):
    assert "With 10 left, buy 11 units; expected cost 15.636106" in run(f"{LINE} --compare").out


def test_a_missing_or_bad_input_exits_with_2(run):
    assert run("standby --rate 1").code == run(f"{LINE} --idle-cost -1").code == 2


def test_a_horizon_may_have_a_unit_only_where_the_rate_has_one(run):
    line = LINE.replace("10", "120months")
    assert "With 10 years left, buy 11 units; expected cost 15.636106" in run(f"{line} --time-unit year").out
    assert (refused := run(line)).code == 2 and "--time-unit" in refused.err
    assert run(f"{LINE} --time-unit fortnights").code == run(f"{LINE}k --time-unit years").code == 2
