"""A ledger that is deleted, moved or replaced while a run writes to it."""

import errno
import shutil
import tempfile
from pathlib import Path

import pytest
from campaign_tasks import Prefixes, figures

from vdw.campaign import loop, tuning
from vdw.campaign.ledger.locking import has_writer, sole_writer
from vdw.campaign.ledger.reading import read_ledger
from vdw.campaign.ledger.rescue import RescuedDatabase
from vdw.campaign.ledger.writing import open_ledger, store_note
from vdw.campaign.work import Advisor
from vdw.core.control import Control
from vdw.core.errors import InputError

TASK = Prefixes(n=8, steps=20)
ABOUT = {"kind": "test"}
LEDGER = Path("runs/a")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    LEDGER.parent.mkdir()


def notes(path):
    with read_ledger(path) as ledger:
        return ledger.notes()


def delete_all():
    for path in LEDGER.parent.iterdir():
        path.unlink()


def replace():
    LEDGER.unlink()
    LEDGER.write_text("another's")


class Midway(Advisor):
    def __init__(self, action):
        self._action, self._outcomes = action, 0

    def observe(self, job, outcome):
        self._outcomes += 1
        if self._outcomes == 3:
            self._action()
        return False


@pytest.mark.parametrize(
    ("mishap", "fate", "place"),
    [
        (LEDGER.unlink, "deleted", "runs/a"),
        (delete_all, "deleted", "runs/a"),
        (lambda: LEDGER.rename("b"), "moved", "runs/a"),
        (replace, "replaced by another file", "runs/a.rescued-1"),
        (lambda: shutil.rmtree("runs"), "deleted", "a.rescued-1"),
        (lambda: Path("runs").rename("others"), "moved", "a.rescued-1"),
    ],
)
def test_the_run_says_what_happened_and_loses_nothing(monkeypatch, caplog, mishap, fate, place):
    monkeypatch.setattr(tuning, "SAVE_SECONDS", 0)
    whole = figures(loop.run_campaign(TASK.campaign(), Control(jobs=1)))
    with open_ledger(LEDGER, ABOUT) as ledger:
        report = loop.run_campaign(TASK.campaign(advisor=Midway(mishap)), Control(jobs=1), ledger=ledger)
        assert has_writer(place)
    (message,) = caplog.messages
    assert f"the ledger runs/a was {fate} during the run" in message
    assert ("written again" if place == "runs/a" else f"goes on in {Path(place).resolve()}") in message
    with read_ledger(place) as saved:
        assert saved.status().totals.complete
        assert figures(saved.status().totals) == figures(report) == whole
    assert not Path(f"{place}.lock").exists()


def test_no_file_and_no_journal_of_another_is_touched():
    others = dict.fromkeys(map(Path, ("runs/a", "runs/a-journal", "runs/a.rescued-1")), "another's")
    with open_ledger(LEDGER, ABOUT) as ledger:
        ledger.set_note("kept", 1)
        LEDGER.unlink()
        for path, text in others.items():
            path.write_text(text)
        assert ledger.note("kept") == 1
    assert {path: path.read_text() for path in others} == others
    assert notes("runs/a.rescued-2") == {"kept": 1}


def test_a_ledger_deleted_after_its_last_save_is_written_again():
    with open_ledger(LEDGER, ABOUT) as ledger:
        ledger.set_note("kept", 1)
        LEDGER.unlink()
    assert notes(LEDGER) == {"kept": 1}


def test_a_save_under_way_survives_too():
    with open_ledger(LEDGER, ABOUT) as ledger:
        with ledger.writing() as sql:
            store_note(sql, "during", 1)
            delete_all()
        ledger.set_note("after", 2)
    assert notes(LEDGER) == {"during": 1, "after": 2}


def test_a_save_that_has_just_begun_is_refused_in_true_words():
    with open_ledger(LEDGER, ABOUT) as ledger:
        ledger.set_note("kept", 1)
        with pytest.raises(InputError, match=r"was deleted or moved just as"), ledger.writing() as sql:
            LEDGER.unlink()
            store_note(sql, "late", 2)
    assert notes(LEDGER) == {"kept": 1}


def test_without_a_working_folder_the_copy_goes_among_the_temporary_files(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir("runs")
    with open_ledger("a", ABOUT) as ledger:
        ledger.set_note("kept", 1)
        shutil.rmtree(tmp_path / "runs")
    assert notes(tmp_path / "a.rescued-1") == {"kept": 1}


def test_a_ledger_that_cannot_be_copied_is_not_called_intact(monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(shutil, "copyfileobj", full)
    monkeypatch.setattr(tempfile, "tempdir", ".")
    database = RescuedDatabase(LEDGER)
    LEDGER.unlink()
    with pytest.raises(InputError, match=r"deleted during the run, and no copy of it could be made$"):
        database.close()
    assert list(Path().rglob("*")) == [Path("runs")]


def test_a_writer_whose_lock_was_deleted_spares_that_of_the_next():
    older, newer = sole_writer(LEDGER), sole_writer(LEDGER)
    older.__enter__()
    delete_all()
    with newer:
        older.__exit__(None, None, None)
        assert has_writer(LEDGER)
