import json
import math
import os
import shutil
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from vdw.cli import cli
from vdw.commands import display
from vdw.commands.failure import run

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@dataclass
class Finished:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def assert_refused(self, cause):
        assert self.status == 2, self
        assert self.err.count("\n") == 1, self.err
        assert cause in self.err


@pytest.fixture
def vdw(capsys, tmp_path, monkeypatch):
    """Run the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    # On a slow machine, lines of progress would come between those that the tests read.
    monkeypatch.setattr(display, "PLAIN_LINE_SECONDS", math.inf)

    def invoke(*arguments):
        capsys.readouterr()
        status = run(cli, [str(argument) for argument in arguments])
        return Finished(status, *capsys.readouterr())

    return invoke


@pytest.fixture(scope="session")
def need_tool():
    """Skip a test whose program is missing, except in CI, where that is a failure."""

    def need(name):
        if shutil.which(name) is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")

    return need


@pytest.fixture
def small_pieces(monkeypatch):
    from pieces import shrink_pieces

    shrink_pieces(monkeypatch)


@pytest.fixture
def always_a_leader(monkeypatch, small_pieces):
    """Small refutations then take the likely leader, as large ones do."""
    from vdw.solver import leading

    led = leading._led
    monkeypatch.setattr(leading, "_led", lambda *settings: led(*settings[:-1], max(settings[-1], 4)))
    monkeypatch.setattr(leading, "_rivals", lambda *_: [])
    for name in ("WORTH_A_LEADER", "WORTH_A_RACE"):
        monkeypatch.setattr(leading, name, 0)
