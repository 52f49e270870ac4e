"""A command imports only what it needs."""

import inspect
import subprocess
import sys

import pytest

import sparewise as sw
from sparewise.classic.registry import METHODS
from sparewise_dashboard.cli import main

UNNEEDED = {
    *("bokeh", "holoviews", "moocore", "numba", "openpyxl", "pandas", "panel", "rich", "scipy"),
    *("sparewise.classic", "sparewise.investing", "sparewise.standby", "sparewise.allocation.frontier"),
    *("sparewise_dashboard.report", "sparewise_dashboard.cli.serving", "sparewise_dashboard.cli.standby"),
}


def loaded_by(code, *arguments):
    script = f"import atexit, sys; atexit.register(lambda: print('\\n', *sys.modules)); {code}"
    done = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True, check=True)
    return done.stdout, set(done.stdout.splitlines()[-1].split())


@pytest.mark.parametrize("question", [["--budget", "30"], ["--target", "0.999", "--json"]])
def test_a_small_solve_loads_no_large_library_and_no_other_command(tmp_path, question):
    (file := tmp_path / "parts.csv").write_text("stage,reliability,k,cost\npump,0.9,2,3\nvalve,0.8,1,1.5\n")
    printed, loaded = loaded_by("from sparewise_dashboard.cli import main; main()", "solve", str(file), *question)
    assert "pump" in printed
    assert not loaded & UNNEEDED


def test_the_package_lists_its_names_before_it_imports_them():
    _, loaded = loaded_by("import sparewise as sw; assert set(sw.__all__) <= set(dir(sw))")
    assert "numpy" not in loaded


@pytest.mark.parametrize("package", [sw, sw.whatif])
def test_every_public_name_is_found_and_no_other(package):
    assert set(package.__all__) <= dict(inspect.getmembers(package)).keys()
    assert not hasattr(package, "solver")


def test_the_help_names_every_method(capsys):
    with pytest.raises(SystemExit):
        main(["solve", "--help"])
    assert f"auto,{','.join(METHODS)}." in "".join(capsys.readouterr().out.split())


def test_a_web_page_is_written_without_the_libraries_of_the_dashboard():
    _, loaded = loaded_by("import sparewise_dashboard.report.page")
    assert not loaded & {"panel", "bokeh", "holoviews"}
