import json
import shlex
from typing import NamedTuple

import pytest

from sparewise_dashboard.cli import main


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    """Run a command line in a scratch folder, with `table` saved there as parts.csv."""
    monkeypatch.chdir(tmp_path)

    def run(line, table=None):
        if table is not None:
            table.to_csv("parts.csv", index=False)
        with pytest.raises(SystemExit) as stopped:
            main(shlex.split(line))
        return Run(stopped.value.code, *capfd.readouterr())

    return run
