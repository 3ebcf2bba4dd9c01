"""`convert --to lean`. The slow tests need Lean 4."""

import itertools
import json
import re
import subprocess
from pathlib import Path

import pytest
from reference import is_good

from vdw import read_coloring
from vdw.colorings.formats.writers import MAX_LEAN_CELLS, lean_text
from vdw.core.problem import SYMBOLS, Problem
from vdw.tables.known import record_path

RECORD = record_path(Problem((3, 22)))


def listed_cells(text):
    rows = json.loads(re.search(r"List\.flatten (\[.*?\])\n\n", text, re.DOTALL)[1])
    return "".join(SYMBOLS[color] for row in rows for color in row)


def test_the_file_states_the_bound_and_lists_the_cells(vdw):
    text = vdw("convert", RECORD, "--to", "lean").out
    assert "∃ cells, cells.length = 465 ∧ Good [3, 22] cells" in text
    assert listed_cells(text) == read_coloring(RECORD).coloring
    assert "decide +kernel" in text
    assert not re.search(r"native|sorry|^(import|axiom) ", text, re.MULTILINE)


def test_colors_from_ten_on_are_numbers():
    assert listed_cells(lean_text(Problem((2,) * 36), SYMBOLS)) == SYMBOLS


def test_the_name_of_the_output_picks_the_format(vdw):
    assert vdw("convert", RECORD, "-o", "bound.lean").status == 0
    assert Path("bound.lean").read_text(encoding="utf-8") == vdw("convert", RECORD, "--to", "lean").out


def test_a_bad_coloring_is_refused_as_for_a_certificate(vdw):
    Path("bad.txt").write_text("001100110")
    refused = vdw("convert", "bad.txt", "-l", 3, "-o", "bad.lean")
    assert refused == vdw("convert", "bad.txt", "-l", 3, "--to", "certificate")
    assert refused.status != 0 and not Path("bad.lean").exists()


def test_the_lengths_are_needed_and_the_size_is_limited(vdw):
    Path("long.txt").write_text("01" * MAX_LEAN_CELLS)
    vdw("convert", "long.txt", "--to", "lean").assert_refused("-l")
    vdw("convert", "long.txt", "-l", 9, "--to", "lean").assert_refused(f"at most {MAX_LEAN_CELLS:,} cells")


@pytest.fixture
def lean(need_tool, tmp_path):
    need_tool("lean")

    def run(text):
        (path := tmp_path / "Bound.lean").write_text(text, encoding="utf-8")
        return subprocess.run(["lean", path], capture_output=True, encoding="utf-8", timeout=300)

    return run


@pytest.mark.slow
def test_lean_accepts_the_record_and_no_cell_more(lean):
    record = read_coloring(RECORD)
    done = lean(lean_text(record.problem, record.coloring))
    assert done.returncode == 0, done.stdout
    assert done.stdout.endswith("depends on axioms: [propext, Classical.choice, Quot.sound]\n")
    for color in "01":
        done = lean(lean_text(record.problem, record.coloring + color))
        assert done.returncode == 1 and "sorryAx" in done.stdout


@pytest.mark.slow
def test_lean_agrees_with_the_reference_on_small_colorings(lean):
    """`check` is proved sound in the file. This shows that it also accepts each good coloring."""
    examples = []
    for lengths in ((3,), (1, 3), (2, 3), (3, 3), (2, 1, 2)):
        for n in range(6 if len(lengths) < 3 else 4):
            for cells in itertools.product(range(len(lengths)), repeat=n):
                verdict = str(is_good(lengths, "".join(map(str, cells)))).lower()
                examples.append(f"#guard VanDerWaerden.check {list(lengths)} {list(cells)} == {verdict}\n")
    done = lean(lean_text(Problem((3, 3)), "") + "".join(examples))
    assert done.returncode == 0, done.stdout
