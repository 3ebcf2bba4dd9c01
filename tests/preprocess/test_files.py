"""The pattern file, pattern text, and the commands preprocess and patterns."""

import csv
import hashlib
import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import is_good

from vdw.core.control import Control
from vdw.core.errors import InputError
from vdw.core.files import data_path
from vdw.core.problem import Problem
from vdw.preprocess.cases import Step, grow_cases
from vdw.preprocess.cover import Cover
from vdw.preprocess.pattern_file import read_patterns, write_patterns
from vdw.preprocess.pattern_text import parse_patterns, pattern_lines

FIXTURE = Path(__file__).parent.parent / "fixtures" / "start-v1.patterns"
FIXTURE_WORDS = ["01110", "0010", "0011", "0101", "0110"]
FIXTURE_N0 = 22
CONTENT = FIXTURE.read_bytes()
with data_path("patterns", "start-sets.csv").open() as table:
    START_SETS = list(csv.DictReader(table))


def listed(patterns):
    return [patterns[index] for index in range(len(patterns))]


def sealed(content):
    return content + hashlib.sha256(content).digest()


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("patterns") / "scratch"


def test_version_1_still_reads():
    patterns = read_patterns(FIXTURE)
    assert patterns.cover.problem == Problem((4, 4))
    assert listed(patterns) == FIXTURE_WORDS
    assert patterns.cover.covers_from == FIXTURE_N0


@pytest.mark.parametrize(
    ("lengths", "size"), [((4, 4), 9), ((3, 3, 3), 9), ((3, 2, 3, 2, 3), 5), ((2, 40), 63)]
)
def test_a_file_gives_back_what_was_grown(lengths, size, scratch):
    made = grow_cases([Step("", 101)], Cover(Problem(lengths), ()), size, Control())
    write_patterns(scratch, made)
    read = read_patterns(scratch)
    assert (read.cover, read.digest, listed(read)) == (made.cover, made.digest, listed(made))
    assert len(set(listed(read))) == len(read) > 1
    assert all(len(word) == size and is_good(lengths, word) for word in listed(read))


def test_no_cut_or_flipped_byte_goes_unnoticed(scratch):
    for place in range(len(CONTENT)):
        flipped = CONTENT[:place] + bytes([CONTENT[place] ^ 1]) + CONTENT[place + 1 :]
        for damaged in (CONTENT[:place], flipped):
            scratch.write_bytes(damaged)
            with pytest.raises(InputError):
                read_patterns(scratch)


def test_a_newer_version_is_refused(vdw):
    Path("new").write_bytes(sealed(CONTENT[:-32].replace(b"patterns 1", b"patterns 2", 1)))
    vdw("patterns", "new").assert_refused("version 2, newer than 1")


@given(st.data())
def test_any_header_gives_patterns_or_a_clear_error(scratch, data):
    magic, header, records = CONTENT[:-32].split(b"\n", 2)
    fields = json.loads(header)
    part = data.draw(st.sampled_from([fields, fields["cases"][0], fields["lemma"]]))
    values = st.none() | st.integers() | st.text(max_size=3) | st.lists(st.integers(0, 5) | st.text("012"))
    part[data.draw(st.sampled_from(sorted(part)))] = data.draw(values)
    scratch.write_bytes(sealed(b"\n".join([magic, json.dumps(fields).encode(), records])))
    with suppress(InputError):
        patterns = read_patterns(scratch)
        assert len([patterns.state(index) for index in range(len(patterns))]) == patterns.cover.total


def test_text_gives_back_the_patterns_and_windows_but_no_claim():
    patterns = read_patterns(FIXTURE)
    text = parse_patterns("\n".join(pattern_lines(patterns, range(len(patterns)))), "text")
    assert listed(text) == listed(patterns)
    assert all(text.cover.instance(index) == patterns.cover.instance(index) for index in range(len(text)))
    assert text.cover.lemma is None


@pytest.mark.parametrize(
    "content",
    [
        b"# L=4 n=20\n0010\n01.10\n",
        b"# l = 4,4, N = 20: pattern, count\n0010 3 n=17\n\n  01.10\t0 # none\n",
        b'My patterns\r\nK=2 L=4\r\nn=20\r\npattern,count\r\n0010,3\r\n,\r\n"01.10";0',
        "# L=4 n=20\n0010\n01.10\n".encode("utf-16"),
        "# L=4 n=20\n0010\n01.10\n".encode("utf-8-sig"),
    ],
)
def test_text_reads_as_people_save_it(content, scratch):
    scratch.write_bytes(content)
    assert read_patterns(scratch).digest == parse_patterns("0010\n01.10", "", Problem((4, 4)), 20).digest


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "holds no patterns"),
        ("0010", "line 1: the problem is not given"),
        ("# L=4\n0010", "line 2: the window is not given"),
        ("# L=4 n=20\n0020", "line 2: pattern '0020' holds '2'"),
        ("# L=4 n=20\n0010\noops", "line 3: pattern 'oops'"),
        ("# L=4 n=20\n0 0 1 0", "line 2: the cells of a pattern must not be separated"),
        ("# L=4 n=20\nFirst: 0010\n0110", "line 2: the line is text, but its '0010' could be cells"),
        ("# L=4 n=20\n0010\nnext = 01.0", "line 3: the line is text, but its '01.0' could be cells"),
        ("L=4 n=20 0010\n0110", "line 1: the line is text, but its '0010' could be cells"),
        ("# L=4 n=20\n0010 0110", "line 2: '0110' could be cells"),
        ("# L=4 n=20\n1,1101\n2,1001", "line 2: '1101' could be cells"),
        ('{"patterns": ["0010"]}', "is JSON"),
        ("# L=4 n=3\n0010", "does not fit in 3"),
        ("# L=4 n=20\n0010\n# L=5\n0010", "follow patterns for W(2,4)"),
    ],
)
def test_bad_text_is_refused_by_line(text, cause, vdw):
    Path("list").write_text(text)
    vdw("patterns", "list").assert_refused(cause)


@given(
    st.lists(st.sampled_from([*"01.2 ,#=\n\n", "L=4", "n=9", "K=", "avoid=", "rim=", "9" * 30]) | st.text())
)
def test_any_text_gives_patterns_or_a_clear_error(parts):
    for start in ("", "# L=4 n=20\n"):
        with suppress(InputError):
            patterns = parse_patterns(start + "".join(parts), "text")
            assert all(patterns.state(index) for index in range(len(patterns)))


def test_a_list_in_a_setting_is_read_to_its_end():
    spaced = parse_patterns("# L=4, 5, n=20, 3 patterns, avoid=000, 111 rim=2\n0010 101 0.1", "")
    assert spaced.digest == parse_patterns("# L=4,5 n=20 avoid=000,111 rim=2\n0010", "").digest


def test_patterns_shows_a_range(vdw):
    lines = vdw("patterns", FIXTURE, "1:3").out.splitlines()
    assert [line for line in lines if not line.startswith("#")] == FIXTURE_WORDS[1:3]
    assert vdw("patterns", FIXTURE, "2:", "--json").json["patterns"] == FIXTURE_WORDS[2:]
    assert f"{FIXTURE_N0} or more cells" in vdw("patterns", FIXTURE, "--summary").out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["0:999"], "out of bounds"),
        (["999:"], "out of bounds"),
        (["3:1"], "does not run forward"),
        (["seven"], "a range is A:B"),
        (["-l", "5"], "not W(2,5)"),
        (["--window", "30"], "fixes its own windows"),
    ],
)
def test_bad_selections_are_refused(arguments, cause, vdw):
    vdw("patterns", FIXTURE, *arguments).assert_refused(cause)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("-l 4 --size 0", "from 1 to 64"),
        ("-l 4 --size 12 --window 10", "too small"),
        ("-l 4 --size 2 --seed 001", "more than the size"),
        ("-l 4 --seed 002", "holds '2'"),
        ("-l 4 --seed 0000", "no good coloring holds"),
        ("-l 4 --seed 00 --split", "neither"),
        ("-l 4 --window 1000000", "too large"),
        ("-l 20", "far beyond"),
    ],
)
def test_bad_choices_write_nothing(arguments, cause, vdw):
    vdw("preprocess", *arguments.split(), "-o", "p").assert_refused(cause)
    assert not list(Path().iterdir())


def test_a_timeout_writes_nothing(vdw):
    stopped = vdw("preprocess", "-l", 5, "--timeout", 0, "-o", "p", "--json")
    assert (stopped.status, stopped.json["count"], Path("p").exists()) == (3, None, False)


@pytest.mark.parametrize("row", START_SETS, ids=lambda row: row["options"])
def test_the_listed_start_sets_are_what_preprocess_makes(row, vdw):
    made = vdw("preprocess", *row["options"].split(), "-o", "p", "--json").json
    assert (made["count"], made["checksum"]) == (int(row["count"]), row["checksum"])
    if row["file"]:
        assert data_path("patterns", row["file"]).read_bytes() == Path("p").read_bytes()


def test_the_default_file_of_w26_is_a_whole_proof_that_fits_in_1131_cells(vdw):
    made = vdw("preprocess", "-l", 6, "-o", "p", "--json").json
    assert made["lemma"]["pattern"] == ""
    assert made["covers_from"] <= len(made["witness"]) == 1131
