"""Windows and macOS, as far as Linux can play them."""

import errno
import fcntl
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from vdw.campaign.ledger.reading import read_ledger
from vdw.campaign.ledger.writing import open_ledger
from vdw.core.errors import InputError
from vdw.core.outputs import write_text

AS_ON_WINDOWS = """
import runpy, signal, sys
import click

sys.platform = "win32"
sys.modules.update(dict.fromkeys(("fcntl", "termios", "tty", "resource")))
del signal.SIGPIPE, signal.SIGHUP, signal.SIGQUIT
runpy.run_module("vdw", run_name="__main__")
"""
F_FULLFSYNC = 51


@pytest.mark.parametrize("line", ["--help", "number -l 3"])
def test_windows_gets_one_line_that_points_to_wsl(line):
    ended = subprocess.run(
        [sys.executable, "-c", AS_ON_WINDOWS, *line.split()], capture_output=True, text=True
    )
    assert (ended.returncode, ended.stdout, ended.stderr.count("\n")) == (2, "", 1)
    assert "WSL" in ended.stderr


@pytest.mark.parametrize(
    ("system", "machine", "capped"),
    [("darwin", "x86_64", True), ("darwin", "arm64", False), ("linux", "x86_64", False)],
)
def test_only_intel_macs_are_held_to_the_last_numba_with_a_wheel(system, machine, capped):
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))
    platform = {"sys_platform": system, "platform_machine": machine}
    limits = [
        each.specifier
        for each in map(Requirement, project["project"]["dependencies"])
        if each.name == "numba" and (not each.marker or each.marker.evaluate(platform))
    ]
    allowed = [all(version in limit for limit in limits) for version in ("0.62.1", "0.63.0")]
    assert allowed == [True, not capped]


def test_writers_and_readers_of_a_ledger_ask_for_a_full_sync(tmp_path):
    with open_ledger(tmp_path / "a", {"kind": "test"}) as writer, read_ledger(tmp_path / "a") as reader:
        for ledger in (writer, reader):
            with ledger.database.transaction() as sql:
                assert sql.execute("PRAGMA fullfsync").fetchone() == (1,)


@pytest.fixture
def on_macos(monkeypatch):
    def install(control):
        monkeypatch.setattr(sys, "platform", "darwin")
        monkeypatch.setattr(fcntl, "F_FULLFSYNC", F_FULLFSYNC, raising=False)
        monkeypatch.setattr(fcntl, "fcntl", control)

    return install


def failing(number):
    def control(*_):
        raise OSError(number, "the disk says no")

    return control


def test_on_macos_an_output_reaches_the_disk_before_it_gets_its_name(on_macos, tmp_path):
    calls, path = [], tmp_path / "c"
    on_macos(lambda _, command: calls.append((command, path.exists())))
    write_text(path, "0110")
    assert (calls, path.read_text()) == ([(F_FULLFSYNC, False)], "0110")


def test_a_disk_without_full_sync_is_written_and_a_failing_one_keeps_the_old_file(on_macos, tmp_path):
    on_macos(failing(errno.ENOTSUP))
    write_text(tmp_path / "c", "old")
    on_macos(failing(errno.EIO))
    with pytest.raises(InputError, match="the disk says no"):
        write_text(tmp_path / "c", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
