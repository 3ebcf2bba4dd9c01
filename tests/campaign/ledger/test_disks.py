import errno
import fcntl
import shutil
from pathlib import Path

import pytest

from vdw.campaign.ledger.writing import open_ledger
from vdw.core.errors import InputError

LEDGER = Path(__file__).parents[2] / "fixtures" / "search-v1.ledger"


def failing(number):
    def lock(*_):
        raise OSError(number, "no locks here")

    return lock


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
@pytest.mark.parametrize("line", ["number -l 3 --ledger new", "status old", "merge old -o new"])
def test_a_disk_without_locks_is_refused_and_left_as_it_is(vdw, monkeypatch, line, number):
    shutil.copy(LEDGER, "old")
    monkeypatch.setattr(fcntl, "flock", failing(number))
    monkeypatch.setattr(fcntl, "lockf", failing(number))
    vdw(*line.split()).assert_refused("its disk has no file locks")
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == {"old": LEDGER.read_bytes()}


def test_without_the_writers_lock_the_newer_writer_wins(tmp_path, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", failing(errno.ENOSYS))
    with open_ledger(tmp_path / "a", {"kind": "test"}) as older:
        older.set_note("by", "older")
        with open_ledger(tmp_path / "a", {"kind": "test"}) as newer:
            newer.set_note("by", "newer")
            with pytest.raises(InputError, match="taken it over"):
                older.set_note("by", "older")
            assert newer.note("by") == "newer"
