import os
import random
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from campaign_tasks import Instant, Prefixes, figures
from dask_processes import wait_until

from vdw.campaign import tuning
from vdw.campaign.ledger import reading, writing
from vdw.campaign.ledger.merging import merge_ledgers
from vdw.campaign.ledger.reading import read_ledger
from vdw.campaign.ledger.writing import open_ledger
from vdw.campaign.loop import run_campaign
from vdw.campaign.work import Advisor, Campaign
from vdw.core.control import Control, Stop
from vdw.core.errors import CheckFailed, InputError

TESTS = Path(__file__).parents[2]
TASK = Prefixes(n=11, steps=10)
ABOUT = {"kind": "test"}
WHOLE = figures(run_campaign(TASK.campaign(keep=3), Control(jobs=1)))


@pytest.fixture(autouse=True)
def small_chunks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for module in (reading, writing):
        monkeypatch.setattr(module, "CHUNK", 3)


class After(Advisor):
    """Calls `action` after a number of outcomes."""

    def __init__(self, outcomes, action):
        self._left, self._action = outcomes, action

    def observe(self, job, outcome):
        self._left -= 1
        if self._left == 0:
            self._action()
        return False


def run(path, roots=None, outcomes=-1, task=TASK, keep=3):
    stop = Stop()
    campaign = task.campaign(keep=keep, advisor=After(outcomes, stop.request), seconds=1e-9)
    with open_ledger(path, ABOUT) as ledger:
        return run_campaign(campaign, Control(1, stop), roots=roots, ledger=ledger)


def status(path):
    with read_ledger(path) as ledger:
        return ledger.status()


def execute(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(statement)


def test_a_run_in_many_pieces_gives_the_same_totals_and_records():
    pieces = 1
    while not run("a", outcomes=23).complete:
        assert not status("a").totals.complete
        pieces += 1
    assert pieces > 5
    assert figures(status("a").totals) == figures(run("a")) == WHOLE
    with read_ledger("a") as ledger:
        assert [record.count for record in ledger.roots()] == [len(TASK.solutions(root)) for root in range(8)]
        assert ledger.root(3).longest == 11
    assert [path.name for path in Path().iterdir()] == ["a"]


def test_ranges_add_up_and_leave_other_roots_alone():
    run("a", range(6, 8), outcomes=5)
    waiting = status("a").waiting
    report = run("a", range(1, 3))
    assert report.finished and not report.complete and (report.done, report.asked) == (2, 4)
    assert status("a").waiting == waiting > 0
    assert status("a").ranges == (range(1, 3), range(6, 8))
    assert status("a").seconds_left is None
    run("a", range(0, 6))
    assert status("a").seconds_left > 0
    assert figures(run("a")) == WHOLE
    assert status("a").seconds_left == 0


def test_campaigns_notes_and_huge_counts_share_a_file():
    huge = Campaign(Instant(), 2, lambda _: str(2**80), name="n = 5'; --")
    run("a")
    with open_ledger("a", ABOUT) as ledger:
        run_campaign(huge, Control(jobs=1), ledger=ledger)
        ledger.set_note("best", {"coloring": "0011"})
    with read_ledger("a") as ledger:
        assert ledger.names() == ["main", huge.name]
        assert ledger.status(huge.name).totals.count == 2**81
        assert (ledger.note("best"), ledger.note("other", 4)) == ({"coloring": "0011"}, 4)
        assert figures(ledger.status().totals) == WHOLE


def test_a_settled_campaign_stays_settled():
    first = run("a", task=replace(TASK, first_only=True))
    assert first.settled and figures(run("a")) == figures(first)


def test_a_ledger_in_memory_leaves_no_file():
    assert figures(run(None)) == WHOLE and not list(Path().iterdir())


def test_a_ledger_is_readable_during_a_run_and_refuses_a_second_writer(monkeypatch):
    monkeypatch.setattr(tuning, "SAVE_SECONDS", 0)
    seen = []

    def look():
        with read_ledger("a") as reader:
            seen.append((reader.is_running(), reader.status().totals))
        with pytest.raises(InputError, match="another vdw is writing"):
            run("a")

    with open_ledger("a", ABOUT) as ledger:
        campaign = TASK.campaign(keep=3, advisor=After(10, look))
        assert figures(run_campaign(campaign, Control(jobs=1), ledger=ledger)) == WHOLE
    assert seen[0][0] and seen[0][1].decisions > 0 and not seen[0][1].complete
    with read_ledger("a") as reader:
        assert not reader.is_running()


def test_where_locks_fail_the_older_writer_stops():
    with open_ledger("a", ABOUT) as ledger:
        campaign = TASK.campaign(keep=3, advisor=After(10, lambda: (Path("a.lock").unlink(), run("a"))))
        with pytest.raises(InputError, match="taken it over"):
            run_campaign(campaign, Control(jobs=1), ledger=ledger)
    assert figures(status("a").totals) == WHOLE


def test_a_slow_reader_delays_saves_and_loses_none(monkeypatch):
    monkeypatch.setattr(tuning, "SAVE_SECONDS", 0)
    monkeypatch.setattr(writing, "BRIEF_PATIENCE_SECONDS", 0)
    run("a", range(1))
    with closing(sqlite3.connect("a")) as reader, open_ledger("a", ABOUT) as ledger:

        def hold():
            reader.execute("BEGIN").execute("SELECT * FROM roots").fetchall()
            advisor.__init__(30, reader.rollback)

        advisor = After(5, hold)
        run_campaign(TASK.campaign(keep=3, advisor=advisor), Control(jobs=1), ledger=ledger)
    assert figures(status("a").totals) == WHOLE


def test_a_ledger_of_another_search_is_refused_untouched():
    run("a", outcomes=30)
    before = Path("a").read_bytes()
    with pytest.raises(InputError, match=r"another search .it has n: 11, not 12"):
        run("a", task=Prefixes(n=12))
    with pytest.raises(InputError, match="another search"), open_ledger("a", {"kind": "other"}):
        pass
    with pytest.raises(InputError, match="total: 8, not 7"), open_ledger("a", ABOUT) as ledger:
        run_campaign(replace(TASK.campaign(keep=3), total=7), Control(), ledger=ledger)
    with pytest.raises(InputError, match="kept only 3"):
        run("a", keep=None)
    assert Path("a").read_bytes() == before


@pytest.mark.parametrize("content", [b"0", b"0110\n", b"x" * 5000, None])
def test_a_foreign_file_is_refused_untouched(content):
    Path("a").write_bytes(content) if content else execute("a", "CREATE TABLE precious (x)")
    before = Path("a").read_bytes()
    for use in (run, status, lambda path: merge_ledgers([path], path)):
        with pytest.raises(InputError, match="a is not a vdw ledger"):
            use("a")
    assert Path("a").read_bytes() == before


@pytest.mark.parametrize(
    ("path", "cause"), [("nowhere/a", "no folder"), (".", "folder"), (os.devnull, "not a file")]
)
def test_a_bad_path_is_refused(path, cause):
    with pytest.raises(InputError, match=cause):
        run(path)


def test_reading_creates_nothing():
    with pytest.raises(InputError, match="no such file"):
        status("a")
    assert not list(Path().iterdir())


def test_a_newer_version_is_refused():
    run("a", range(1))
    execute("a", "PRAGMA user_version = 2")
    with pytest.raises(InputError, match="version 2, which needs a newer vdw"):
        run("a")


def test_a_ledger_of_version_1_resumes():
    shutil.copy(TESTS / "fixtures" / "campaign-v1.ledger", "a")
    assert status("a").waiting > 0
    assert figures(run("a")) == WHOLE


@pytest.mark.parametrize(
    "damage",
    [
        "DELETE FROM jobs WHERE number = (SELECT max(number) FROM jobs)",
        "UPDATE jobs SET state = state || '0'",
        "UPDATE roots SET waiting = 0",
        "DELETE FROM roots WHERE root = 0",
        "UPDATE roots SET root = 7 WHERE root = 0",
        "DELETE FROM witnesses",
        "DROP TABLE jobs",
    ],
)
def test_lost_or_changed_records_are_noticed(damage):
    run("a", outcomes=60)
    execute("a", damage)
    for use in (run, lambda path: merge_ledgers([path], "b")):
        with pytest.raises(InputError, match="is damaged"):
            use("a")


def test_any_damage_gives_a_clear_error_or_the_right_totals():
    run("whole", outcomes=170)
    data, chance = Path("whole").read_bytes(), random.Random(1)
    places = [place for place, byte in enumerate(data) if byte]
    refused = 0
    for trial in range(300):
        damaged = bytearray(data)
        damaged[chance.choice(places)] ^= 1 << chance.randrange(8)
        Path("a").write_bytes(damaged if trial % 20 else data[: chance.randrange(1, len(data))])
        try:
            assert figures(run("a")) == WHOLE
        except InputError as error:
            assert "\n" not in str(error)
            refused += 1
    assert refused > 50


def test_a_full_disk_is_named_and_the_ledger_resumes():
    campaign = Campaign(Instant(), 3000, str)
    with open_ledger("a", ABOUT) as ledger:
        run_campaign(campaign, Control(jobs=1), roots=range(10), ledger=ledger)
        with ledger.database.transaction() as sql:
            sql.execute("PRAGMA max_page_count = 1")
        with pytest.raises(InputError, match="the disk is full"):
            run_campaign(campaign, Control(jobs=1), ledger=ledger)
    with open_ledger("a", ABOUT) as ledger:
        assert run_campaign(campaign, Control(jobs=1), ledger=ledger).count == sum(range(3000))


RUN_AND_SAVE_OFTEN = """
from campaign_tasks import Prefixes
from vdw.campaign import loop, tuning
from vdw.campaign.ledger.writing import open_ledger
from vdw.core.control import Control
tuning.SAVE_SECONDS = 0
with open_ledger("a", {"kind": "test"}) as ledger:
    open("ready", "w").close()
    loop.run_campaign(Prefixes(n=11, steps=10, pause=0.004).campaign(keep=3), Control(2), ledger=ledger)
"""


def test_totals_survive_kills_at_random_moments():
    chance, environment = random.Random(2), os.environ | {"PYTHONPATH": f"{TESTS}:{TESTS.parent}"}
    for _ in range(10):
        with subprocess.Popen([sys.executable, "-c", RUN_AND_SAVE_OFTEN], env=environment) as process:
            wait_until(Path("ready").exists)
            time.sleep(chance.uniform(0, 0.06))
            process.kill()
        Path("ready").unlink()
    assert status("a").totals.decisions > 0
    assert figures(run("a")) == WHOLE


@pytest.mark.parametrize("seed", range(12))
def test_merged_overlapping_and_half_done_ledgers_resume_to_the_same_totals(seed):
    chance = random.Random(seed)
    done = set()
    for path in "abc":
        run(path, range(*sorted(chance.sample(range(9), 2))), outcomes=chance.randrange(1, 150))
        with read_ledger(path) as ledger:
            done |= {record.root for record in ledger.roots() if record.done}
    merge_ledgers(["a", "b", "c", "a"], "all")
    assert status("all").totals.done == len(done)
    assert figures(run("all")) == WHOLE


def test_merging_adds_to_an_existing_output():
    run("a", range(5))
    run("b", range(3, 8))
    with open_ledger("b", ABOUT) as ledger:
        ledger.set_note("best", "01")
    merge_ledgers(["b"], "a")
    assert status("a").totals.complete and figures(status("a").totals) == WHOLE
    with read_ledger("a") as ledger:
        assert ledger.notes() == {"best": "01"}


def test_merging_refuses_disagreement_and_other_searches():
    for path, state in (("a", "1"), ("b", "2")):
        with open_ledger(path, ABOUT) as ledger:
            run_campaign(Campaign(Instant(), 2, lambda _, state=state: state), Control(), ledger=ledger)
    run("c")
    with pytest.raises(CheckFailed, match="disagree on number 0: b counts 2"):
        merge_ledgers(["a", "b"], "all")
    with pytest.raises(InputError, match="c belongs to another search"):
        merge_ledgers(["a", "c"], "all")
    assert sorted(path.name for path in Path().iterdir()) == ["a", "b", "c"]
