import errno
import os
import threading
import time
from pathlib import Path

import pytest
from reference import good_colorings, is_good

from vdw.bounds.output_file import OutputFile
from vdw.bounds.verify.read_file import read_coloring
from vdw.colorings.formats.certificate import certificate_text
from vdw.commands.signals import interruption
from vdw.core.problem import Problem

POOR = ("--tunnel", "mirror", "--timeout", 0)
LONGEST_OF_3_4 = good_colorings((3, 4), 17)[0]


@pytest.mark.parametrize(
    "held",
    [
        certificate_text(Problem((3, 4)), LONGEST_OF_3_4),
        certificate_text(Problem((4, 3)), LONGEST_OF_3_4.translate(str.maketrans("01", "10"))),
        LONGEST_OF_3_4,
    ],
)
def test_a_longer_coloring_is_kept(vdw, held):
    Path("best").write_text(held)
    found = vdw("lowerbound", "-l", "3,4", *POOR, "-o", "best")
    assert Path("best").read_text() == held
    assert "Kept best" in found.err
    assert "17 cells" in found.err
    assert is_good((3, 4), found.out.split()[-1])
    assert vdw("lowerbound", "-l", "3,4", *POOR, "-o", "best", "--json").json["kept"] == 17


def test_a_longer_recipe_is_kept(vdw):
    assert vdw("construct", "-l", 4, "--recipe", "best").status == 0
    assert vdw("lowerbound", "-l", 4, *POOR, "-o", "best", "--json").json["kept"] == 34


@pytest.mark.parametrize(
    "held",
    [
        certificate_text(Problem((3, 4)), "0011"),
        certificate_text(Problem((3, 4)), "0" * 30),
        certificate_text(Problem((3, 5)), LONGEST_OF_3_4),
        "some notes",
        "",
    ],
)
def test_anything_else_is_replaced(vdw, held):
    Path("best").write_text(held)
    found = vdw("lowerbound", "-l", "3,4", *POOR, "-o", "best", "--json")
    assert found.json["kept"] is None
    assert read_coloring("best").coloring == found.json["coloring"]


def wait_for(condition, seconds):
    deadline = time.monotonic() + seconds
    while not (met := condition()) and time.monotonic() < deadline:
        time.sleep(0.05)
    return met


def test_each_improvement_is_saved_within_five_seconds(tmp_path):
    path = tmp_path / "best"
    with OutputFile(str(path), Problem((3, 4))) as output_file:
        for coloring in (LONGEST_OF_3_4[:9], LONGEST_OF_3_4):
            output_file.offer(coloring)
            assert wait_for(lambda text=coloring: path.exists() and text in path.read_text(), 5)


@pytest.mark.parametrize("how", [("--tunnel", "mirror"), ()])
def test_the_command_saves_while_it_runs(vdw, how):
    vdw("lowerbound", "-l", "3,5", *how)  # A stop does not wait for a compile.
    seen, stop = [], interruption().stop

    def watch():
        seen.append(wait_for(lambda: Path("best").exists() and len(read_coloring("best").coloring) > 99, 30))
        stop.request()

    watcher = threading.Thread(target=watch)
    watcher.start()
    found = vdw("lowerbound", "-l", "3,30", *how, "-j", 1, "-o", "best", "--timeout", 40)
    watcher.join()
    assert (seen, found.status) == ([True], 130)


def test_a_full_disk_still_prints_the_result(vdw, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    found = vdw("lowerbound", "-l", 4, "--tunnel", "mirror", "-o", "best")
    assert found.status == 2
    assert "cannot write best: No space left" in found.err
    assert len(found.out.split()[-1]) == 34
    assert list(Path().iterdir()) == []


def test_words_from_the_answer_are_declared(vdw):
    words = ("--tunnel", "mirror", "--tunnel", "patterns", "--timeout", 0)
    shown = vdw("lowerbound", "-l", 6, *words).out
    assert "read off known 1131-cell colorings" in shown
    assert "Without them" in shown
    assert "1131-cell" in vdw("lowerbound", "-l", 6, *words, "--json").json["given"]
    assert vdw("lowerbound", "-l", 6, *POOR, "--json").json["given"] is None
