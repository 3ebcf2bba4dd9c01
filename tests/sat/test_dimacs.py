import bz2
import gzip
import lzma
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vdw.core.control import Stop
from vdw.core.errors import InputError
from vdw.sat.dimacs import ReadingStopped, parse_dimacs, read_dimacs
from vdw.sat.formula import Cnf

PLAIN = "c an example\np cnf 4 3\n1 -2 0\n2 3 -4 0\n-1 0\n"
CLAUSES = [[1, -2], [2, 3, -4], [-1]]


@pytest.mark.parametrize(
    "data",
    [
        PLAIN.encode(),
        PLAIN.replace("\n", "\r\n").encode(),
        PLAIN.replace("\n", "\n\n").replace(" ", " \t ").encode(),
        PLAIN.rstrip().encode(),
        PLAIN.upper().encode(),
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        (PLAIN + "%\n0\n\n").encode(),
        ("problem 7, from Monday\n" + PLAIN).encode(),
        ("c caf\xe9\n" + PLAIN).encode("latin-1"),
        b"p cnf 4 3\n+1 -2 0 2\nc in between\n3\n-4\n0 -1 0",
        gzip.compress(PLAIN.encode()),
        bz2.compress(PLAIN.encode()),
        lzma.compress(PLAIN.encode()),
    ],
    ids=lambda data: "file",
)
def test_quirks_read_like_the_plain_file(tmp_path, data):
    (tmp_path / "f").write_bytes(data)
    dimacs = read_dimacs(tmp_path / "f")
    assert (dimacs.formula.variables, list(dimacs.formula), dimacs.cubes) == (4, CLAUSES, ())


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "found nothing"),
        ("c x\n1 2 0\n", 2, "expected 'p cnf"),
        ("1 2 0\np cnf 2 1\n1 0\n", 1, "expected 'p cnf"),
        ("p cnf 2\n1 0\n", 1, "expected 'p cnf"),
        ("p wcnf 2 1 9\n9 1 0\n", 1, "expected 'p cnf"),
        ("p cnf 99999999999 1\n1 0\n", 1, "over the limit"),
        ("p cnf 2 2\n1 0\n\n1 x 0\n", 4, "'x' is not a literal"),
        ("p cnf 20 1\n1_0 0\n", 2, "not a literal"),
        ("p cnf 2 2\n1 -0 2 0\n", 2, "not a literal"),
        ("p cnf 2 1\n1 - 2 0\n", 2, "not a literal"),
        ("p cnf 2 1\n" + "1" * 5000 + " 0\n", 2, "not a literal"),
        ("p cnf 2 1\np cnf 2 1\n1 0\n", 2, "not a literal"),
        ("p cnf 2 1\n1 -3 0\n", 2, "beyond the header's 2"),
        ("p cnf 2 1\n1 0\n2 0\n", 3, "more clauses"),
        ("p cnf 2 1\n1 0\n0\n", 3, "more clauses"),
        ("p cnf 2 3\n1 0\n2 0\n", 3, "after 2 of the header's 3"),
        ("p cnf 2 2\n1 0\n1 2\n", 3, "does not end with 0"),
        ("p cnf 2 1\n1 0\na 1 0\n", 3, "p inccnf"),
        ("p inccnf\n1 2\na 1 0\n", 3, "does not end with 0"),
        ("p inccnf\n1 2 0\na 1\n", 3, "only 0"),
        ("p inccnf\na 1 0\n1 2 0\n", 3, "follows a cube"),
        ("a 1 -2 0\na -1 0\n", 1, "cubes, but no clauses"),
        ("p inccnf\na 1 -2 0\na -1 0\n", 3, "cubes, but no clauses"),
        ("p cnf 2 1\n1 2 0 c the first\n", 2, "a comment follows a clause"),
        ("p cnf 2 1\n1 2 0 # the first\n", 2, "a comment follows a clause"),
        ("p inccnf\n1 0\n%\n-1 0\n", 4, "follows the %"),
        ("p inccnf\n4294967297 0\n", 2, "over the limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_malformed_files_are_refused_with_their_line(text, line, cause):
    with pytest.raises(InputError, match=f"line {line}: .*{cause}"):
        parse_dimacs(text)


def test_cubes_may_wrap_and_name_new_variables():
    dimacs = parse_dimacs("p inccnf\n1 2 0\na 1\n-5 0\na -1 0\na 0\n")
    assert (dimacs.formula.variables, dimacs.cubes) == (5, ((1, -5), (-1,), ()))


@given(st.lists(st.lists(st.integers(-9, 9).filter(bool), max_size=4), max_size=8))
def test_written_clauses_read_back(formulas, clauses):
    assert list(parse_dimacs(formulas.text(Cnf.of(clauses))).formula) == clauses


@settings(max_examples=300)
@given(
    st.sampled_from(["", "p cnf 3 2\n", "p inccnf\n"]),
    st.lists(st.sampled_from([*"0123-a%cp\n \x1c\u0663", " 0\n", "9" * 30]) | st.text(max_size=2)),
)
def test_any_text_gives_a_formula_or_a_line_number(header, pieces):
    try:
        formula = parse_dimacs(header + "".join(pieces)).formula
    except InputError as error:
        assert ", line " in str(error) and "\n" not in str(error)
    else:
        assert all(1 <= abs(literal) <= formula.variables for clause in formula for literal in clause)


@settings(max_examples=300)
@given(
    st.sampled_from(["p cnf 3 2\n", "p cnf 30 4\n", "p inccnf\n"]),
    st.lists(
        st.sampled_from([*"012-%\n ", "-3 ", "2 ", " 0\n", "1 0\n", "\na 1\n", "9" * 30, str(2**64 + 1)])
    ),
)
def test_blocks_read_as_their_lines_do(header, pieces):
    def read(block_characters):
        with mock.patch("vdw.sat.dimacs._BLOCK_CHARACTERS", block_characters):
            try:
                dimacs = parse_dimacs(header + "".join(pieces))
            except InputError as error:
                return str(error)
        return list(dimacs.formula), dimacs.cubes

    assert read(0) == read(7) == read(10**6)


def test_the_stop_ends_the_reading():
    with pytest.raises(ReadingStopped):
        parse_dimacs("p inccnf\n" + "1 0\n" * 100_000, stop=Stop(0))
