import json
from pathlib import Path
from typing import NamedTuple

import pytest

from vrpstudio.cli import main

# With a capacity of 10, the best plan is A and B together (12) and C alone (10).
STOPS = """\
id,name,kind,x,y,demand
D,Yard,depot,0,0,0
A,Mill Bakery,stop,3,0,4
B,Quay Café,stop,3,4,5
C,Hill Dairy,stop,-5,0,8
"""


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def refusal(self):
        """The message, having checked that it is one line and all that was printed."""
        assert (self.status, self.out, self.err.count("\n")) == (2, "", 1)
        return self.err


@pytest.fixture(autouse=True)
def stops(tmp_path, monkeypatch):
    """Each test works in a folder of its own that holds stops.csv."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    Path("stops.csv").write_text(STOPS, encoding="utf-8")
    return Path("stops.csv")


@pytest.fixture
def run(capsys):
    return lambda line: Outcome(main(line.split()), *capsys.readouterr())
