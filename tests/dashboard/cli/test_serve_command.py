import sys
from pathlib import Path
from unittest.mock import MagicMock

import pytest
import typer.core

from sparewise_dashboard import cli
from sparewise_dashboard.serving import server

V1 = (Path(__file__).parents[2] / "fixtures" / "scenario-v1.json").read_text(encoding="utf-8")


@pytest.fixture
def served(monkeypatch):
    sources = []
    monkeypatch.setattr(server, "serve", lambda source, **_: sources.append(source))
    return sources


def test_a_file_is_known_by_its_content(run, served):
    Path("plan.csv").write_text(V1, encoding="utf-16")
    Path("parts.json").write_text("stage,reliability,cost\nfan,0.9,2\n")
    assert run("serve plan.csv").code == run("serve parts.json").code == 0
    assert served[0]["parts.mission_time"] == 750
    assert served[1].resources == ("cost",)


@pytest.mark.parametrize(
    ("text", "options", "cause"), [(V1[:500], "", "cut short"), (V1, "--mission-time 5", "holds its own settings")]
)
def test_nothing_is_served_after_a_refusal(run, served, text, options, cause):
    Path("plan").write_text(text, encoding="utf-8")
    result = run(f"serve plan {options}")
    assert (result.code, served) == (2, [])
    assert cause in result.err


def test_the_password_comes_from_the_option_or_else_the_environment(run, monkeypatch):
    given = []
    monkeypatch.setattr(server, "serve", lambda _, **named: given.append((named["password"], named["max_visitors"])))
    monkeypatch.setenv("SPAREWISE_PASSWORD", "from outside")
    assert run("serve").code == run("serve --password typed --max-visitors 30").code == 0
    assert given == [("from outside", None), ("typed", 30)]


def test_on_windows_an_argument_arrives_as_it_was_typed(monkeypatch, tmp_path):
    (tmp_path / "parts.csv").write_text("stage,reliability,cost\nfan,0.9,2\n")
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(server, "serve", serve := MagicMock())
    monkeypatch.setattr(typer.core, "os", windows := MagicMock(wraps=typer.core.os, environ={}))
    windows.name = "nt"
    for name in "gc", "atexit":  # which `main` sets for a process of its own
        monkeypatch.setattr(cli, name, MagicMock())
    monkeypatch.setattr(sys, "argv", ["sparewise", "serve", "~/parts.csv", "--password", "a$HOME%HOME%"])
    with pytest.raises(SystemExit):
        cli.main()
    assert (serve.call_args.args[0].stage_names, serve.call_args.kwargs["password"]) == (("fan",), "a$HOME%HOME%")


def test_an_empty_password_or_no_places_is_refused(run, served, monkeypatch):
    assert run("serve --password=").code == run("serve --max-visitors 0").code == 2
    monkeypatch.setenv("SPAREWISE_PASSWORD", "")
    result = run("serve")
    assert (result.code, served) == (2, [])
    assert "password is empty" in result.err


def test_a_list_of_spares_opens_on_its_tab(run, served):
    Path("fleet.csv").write_text("Item,MTBF,Cost,Turnaround (h),Ship time (h)\npump,900,7,100,5\n")
    Path("voyage.csv").write_text("Item,MTBF,Mass\npump,900,7\n")
    for line in ("fleet.csv --fleet 12 --bases 3", "fleet.csv", "voyage.csv --measure protection --mission-time 50"):
        assert run(f"serve {line}").code == 0
    found = [[each[f"spares.{name}"] for name in ("fleet", "bases", "mission_time", "measure")] for each in served]
    assert found == [["12", "3", None, "availability"], [1, None, None, "availability"], [1, None, "50", "protection"]]
    assert {each["tab"] for each in served} == {"spares"}
    for line in ("fleet.csv --fleet 0", "fleet.csv --fleet 2 --mixing", "--fleet 2"):
        assert run(f"serve {line}").code == 2
