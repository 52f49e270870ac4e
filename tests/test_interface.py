"""Every public name can be learnt from help(), and stands on the manual's API page."""

import doctest
import inspect
import re
import typing
from importlib.metadata import version
from pathlib import Path

import pytest

import sparewise as sw
import sparewise_dashboard
from sparewise_dashboard import plot

MODULES = {"sw": sw, "sw.classic": sw.classic, "sw.whatif": sw.whatif}
MODULES |= {"sparewise_dashboard": sparewise_dashboard, "plot": plot}
PUBLIC = {f"{prefix}.{name}": getattr(module, name) for prefix, module in MODULES.items() for name in module.__all__}
DOCUMENTED = {
    name: thing
    for name, thing in PUBLIC.items()
    if not inspect.ismodule(thing) and not (inspect.isclass(thing) and issubclass(thing, Exception))
}


@pytest.mark.parametrize("name", DOCUMENTED)
def test_the_docstring_has_the_parameters_and_an_example_that_runs(name):
    thing = DOCUMENTED[name]
    text = inspect.getdoc(thing)
    if inspect.isfunction(thing):
        listed = {each for line in re.findall(r"^[a-z_, ]+$", text, re.MULTILINE) for each in line.split(", ")}
        assert set(inspect.signature(thing).parameters) == listed
        assert set(typing.get_type_hints(thing)) == {*listed, "return"}
    failed, tried = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, name, None, 0))
    assert tried and not failed


def test_the_api_page_lists_every_public_name_and_no_other():
    page = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"^\| `([\w.]+)", page, re.MULTILINE))
    assert listed == {name for name, thing in PUBLIC.items() if not inspect.ismodule(thing)}


def test_the_version_is_the_installed_one():
    assert sw.__version__ == version("sparewise")
