import contextlib
import gzip
import json
import lzma
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vdw.bounds.verify.read_file import read_coloring
from vdw.colorings.formats.reader import parse_coloring
from vdw.colorings.formats.reading import FORMATS, OUTPUT_FORMATS, Hints, Reading
from vdw.colorings.formats.writers import format_coloring
from vdw.core.errors import InputError
from vdw.core.problem import SYMBOLS, Problem

FIXTURES = Path(__file__).parents[2] / "fixtures"
W23 = "00110011"
MODEL = "-1 -2 3 4 -5 -6 7 8 0"


@pytest.mark.parametrize(
    ("text", "how"),
    [
        ("00110011", "digits from 0"),
        ("11221122\n", "digits from 1"),
        ("AABBaabb", "letters from a"),
        ("BBRRBBRR", "symbols br"),
        ("++--++--", "symbols +-"),
        ("0011 0011", "digits from 0"),
        ("001\n100\n\n11\n", "digits from 0"),
        ("0,0,1,1,0,0,1,1", "digits from 0"),
        ("0\n0\n1\n1\n0\n0\n1\n1\n", "digits from 0"),
        ("[0, 0, 1, 1, 0, 0, 1, 1]", "digits from 0"),
        ('"00110011"', "digits from 0"),
        ("My best try\n\n00110011\ndone in 3 s", "text skipped on lines 1, 4"),
        ("Results of Monday\naabbaabb", "text skipped on line 1"),
        ("# found at 10:15\n00110011 # two periods", "digits from 0"),
        ("coloring = 00110011", "digits from 0"),
        ("2\n3 3\n8\n1 1 2 2 1 1\n2 2", "a header of numbers"),
        ("8\n00110011", "a header of numbers"),
        ("2 3 8\n00110011", "a header of numbers"),
        ("0^{2}1^{2}0^{2}1^{2}", "exponent"),
        ("$(0^2 1^2)^{2}$", "exponent"),
        ("a^2b^2a^2b^2", "exponent"),
        ("0\u00b21\u00b20011", "exponent"),
        (f"c hello\ns SATISFIABLE\nv {MODEL}", "solver's model"),
        ("v -1 -2 3 4\nv -5 -6 7 8\nv 0", "solver's model"),
        (f"SAT\n{MODEL}", "solver's model"),
        ("1 2 5 6\n3 4 7 8", "positions of colors 0 to 1, counted from 1"),
        ("0 1 4 5\n2 3 6 7", "counted from 0"),
        ("C1 = {1, 2,\n5, 6}\nC2 = {3, 4, 7, 8}", "positions"),
        ("[[1,2,5,6],[3,4,7,8]]", "positions"),
        ('{"coloring": "00110011"}', "JSON key coloring"),
        ('Title\n{"colors": [1, 1, 2, 2, 1, 1, 2, 2]}', "JSON key colors"),
        ('{"classes": [[1, 2, 5, 6], [3, 4, 7, 8]]}', "positions"),
        ("author: me\nwitness:\n  data: 00110011\n", "YAML key witness.data"),
        ("colouring:\n" + "".join(f"- {cell}\n" for cell in W23), "YAML"),
    ],
)
def test_reads_and_says_how(text, how):
    reading = parse_coloring(text, Hints(length=3))
    assert (reading.coloring, reading.problem) == (W23, Problem((3, 3)))
    assert how in reading.how


@pytest.mark.parametrize(
    "text",
    [
        "vdw certificate 1\nlengths 3 3\ncells 8\n00110011",
        "A title\n\nVDW CERTIFICATE 1\n\nlengths 3 3\n# a remark\ncells 8\n0011\n0011",
        "vdw(3,3) ?? 8\nsat:\n11221122",
        "W(2,3) > 8\n00110011",
        "# W(3,2) >= 9\n00110011",
        "% w(2; 3, 3), n = 8\n00110011",
        "colors: 2, L = 3, n = 8\n00110011",
        '{"r": 2, "k": 3, "N": 8, "coloring": "aabbaabb"}',
        '{"k": 2, "l": 3, "length": 8, "coloring": "00110011"}',
        "constant: van-der-waerden-2-3\nvalue: 9\nwitness:\n  data: '00110011'",
    ],
)
def test_a_header_gives_the_problem_and_binds_the_size(text):
    assert parse_coloring(text).problem == Problem((3, 3))
    with pytest.raises(InputError, match="disagree"):
        parse_coloring(text, Hints(length=4))
    assert parse_coloring(text, Hints(length=4, ignore_header=True)).problem == Problem((4, 4))
    with pytest.raises(InputError, match="has 7 cells, but the header says 8"):
        parse_coloring(
            text.replace("0011", "011", 1)
            .replace("aabb", "abb", 1)
            .replace("1122", "122", 1)
            .replace('"length"', '"n"')
        )


@pytest.mark.parametrize(
    ("text", "unclear", "settled", "coloring"),
    [
        ("1,2,5,6", {}, {"n": 8}, W23),
        ("111", {"length": "3,4"}, {"symbols": "01"}, "111"),
        ("rrbbrrbb", {"length": "3,4"}, {"symbols": "rb"}, W23),
        ("0^21^2", {}, {"format": "tex"}, "0011"),
        ("10^12", {}, {"format": "exponents"}, "1" + "0" * 12),
        ("1122 2211", {}, {"format": "symbols"}, "00111100"),
        ("1 2\n3 4\n", {}, {"colors": 2}, "0011"),
        ("0011", {"palindrome": True}, {"n": 7}, "0011100"),
        ("0011", {"n": 8}, {"palindrome": True}, "00111100"),
        ("0011", {"n": 12}, {"cyclic": True}, "001100110011"),
        ("001100112", {}, {"colors": 3}, "001100112"),
    ],
)
def test_a_refusal_names_the_flag_that_settles_it(text, unclear, settled, coloring):
    (name,) = settled
    with pytest.raises(InputError, match={"n": "-n", "colors": "-k"}.get(name, f"--{name}")):
        parse_coloring(text, Hints(**unclear))
    assert parse_coloring(text, Hints(**unclear, **settled)).coloring == coloring


@pytest.mark.parametrize(
    ("text", "hints", "coloring"),
    [
        ("1,2,\n5,6", {"n": 8}, W23),
        ("1,2,5,6", {"n": 8, "first_cell": 0}, "10011001"),
        ("1 4\n2 5", {"n": 6, "colors": 3}, "012012"),
        (f"v {MODEL}", {"symbols": "10"}, "11001100"),
        (f"v {MODEL}", {"n": 6}, "001100"),
        (f"v {MODEL}", {"n": 15, "palindrome": True}, "001100111001100"),
        ("v 1 -2 -3 -4 -5 6 -7 8 9 0", {"colors": 3}, "021"),
        ("0011", {"length": 3, "cyclic": True}, W23),
        ("00100011101", {"length": 4, "cyclic": True}, "00100011101" * 3 + "1"),
        ("1 2 3 4 5 6 7 8 9 10 11 11 3", {"colors": 11}, "0123456789aa2"),
        ("abcdefghijk\nkj", {"colors": 11}, "0123456789aa9"),
        ("12312 32132 1", {}, "01201210210"),
        ("1231\n3213\n2132", {}, "012021021021"),
        ("0.1.", {"allow_open": True}, "0.1."),
    ],
)
def test_flags_steer_the_reading(text, hints, coloring):
    assert parse_coloring(text, Hints(**hints)).coloring == coloring


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n", "empty"),
        ("# nothing came of it", "no coloring"),
        ("0011x011", "cell 5 holds 'x'"),
        ("0011#011", "cell 5 holds '#'"),
        ("aabbaabb\naa=b", "cell 11 holds '='"),
        ("0011\n01xx", "cell 7 holds 'x'"),
        ("0011.011", r"cell 5 holds '\.'"),
        ("00x1\n0011\n0011", "cell 3 holds 'x'"),
        ("aabbaabb\naabbaabb\naz", "cell 18 holds 'z'"),
        ("0011\nand another\n0011", "line 2 is text"),
        ("1^{99999999999}", "limit of 100,000,000 cells"),
        ("((01)^{99999})^{99999}", "limit of 100,000,000 cells"),
        ("1^{" + "9" * 5000 + "}", "limit of 100,000,000 cells"),
        ("1^{x}", "cannot read the exponent"),
        ("(01^2", "never closed"),
        ("s UNSATISFIABLE", "UNSATISFIABLE"),
        ("p cnf 1 1\n1 0", "DIMACS formula"),
        ("v 1 -2 4 0", "variable 3"),
        ("v 1 -2 0\nv -1 2 0", "more than one model"),
        ("n = 6\n1 2 5\n3 4 5", "position 5 is listed twice"),
        ('{"coloring": "01"', "not valid JSON"),
        ('{"result": 5}', "holds no coloring"),
        ('{"coloring": [0.5]}', "whole numbers"),
        ('{"format": "vdw coloring", "version": 2, "coloring": "01"}', "upgrade vdw"),
        ("vdw certificate 2\nanything", "upgrade vdw"),
        ("vdw certificate 1\n0011", "line of `lengths`"),
    ],
)
def test_refuses(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_coloring(text, Hints(length=3))


@given(st.text("01", min_size=40, max_size=200), st.data())
def test_a_stray_symbol_is_never_skipped(coloring, data):
    cell = data.draw(st.integers(0, len(coloring)))
    text = f"{coloring[:cell]}{data.draw(st.sampled_from('x?3-.=:'))}{coloring[cell:]}01"
    with pytest.raises(InputError):
        parse_coloring(
            "\n".join(text[start : start + 13] for start in range(0, len(text), 13)), Hints(length=3)
        )


@pytest.mark.parametrize("name", ["certificate-v1.txt", "coloring-v1.json"])
@pytest.mark.parametrize(
    "save",
    [
        str.encode,
        lambda text: f"```text\n{text}```\n".replace(" ", "\u00a0").encode(),
        lambda text: text.replace("\n", "\r\n\r\n").encode("utf-8-sig"),
        lambda text: ("My result\n" + text).encode("utf-16"),
        lambda text: gzip.compress(text.encode()),
        lambda text: lzma.compress(text.encode()),
    ],
)
def test_stored_formats_read_however_they_were_saved(tmp_path, name, save):
    (tmp_path / "saved").write_bytes(save((FIXTURES / name).read_text()))
    reading = read_coloring(tmp_path / "saved")
    assert reading.coloring == json.loads((FIXTURES / "coloring-v1.json").read_text())["coloring"]
    assert reading.problem == Problem((3, 4))


@pytest.mark.parametrize("to", [to for to in OUTPUT_FORMATS if to != "lean"])
@given(colors=st.integers(2, 26), data=st.data())
def test_what_is_written_reads_back(to, colors, data):
    more = data.draw(st.text(SYMBOLS[:colors], min_size=8, max_size=250))
    coloring = "".join(data.draw(st.permutations(SYMBOLS[:colors] + more)))
    problem = Problem(range(300, 300 + colors))
    text = format_coloring(Reading(coloring, colors, problem, ""), to)
    reading = parse_coloring(text, Hints(length=",".join(map(str, problem.lengths))))
    assert (reading.coloring, reading.problem) == (coloring, problem)


_PIECES = [
    *'0123 ,\n\n^{}()[]"#:-abv\u00b2\u0663\u0130',
    *(
        "10",
        "99999999999",
        "v ",
        "coloring: ",
        "data:",
        "n=",
        "W(2,3)",
        "w(0;0)",
        "vdw(3,0)",
        " > ",
        "&a ",
        "*a",
    ),
    *("vdw certificate 1\nlengths 3 3\ncells ", '{"coloring": ', '"lengths": ', '"r": ', "null", "SAT\n"),
]
_HINTS = st.fixed_dictionaries(
    {},
    optional={
        "length": st.sampled_from(["1", "3", "3,4", "2,2,2"]),
        "colors": st.integers(0, 40),
        "n": st.integers(0, 20),
        "format": st.sampled_from(FORMATS),
        "symbols": st.sampled_from(["01", "ba", "", "0"]),
        "first_cell": st.integers(0, 1),
        "palindrome": st.booleans(),
        "cyclic": st.booleans(),
    },
)
_VALUES = st.recursive(st.none() | st.integers(-1, 5) | st.floats() | st.text("01a,", max_size=5), st.lists)
_KEYS = st.sampled_from(["coloring", "classes", "colors", "lengths", "length", "n", "r", "k", "version"])


@settings(max_examples=200)
@given(
    st.lists(st.sampled_from(_PIECES)).map("".join)
    | st.text()
    | st.dictionaries(_KEYS, _VALUES).map(json.dumps),
    st.just({}) | _HINTS,
)
def test_any_input_gives_a_coloring_or_a_clear_error(text, hints):
    with contextlib.suppress(InputError):
        reading = parse_coloring(text, Hints(**hints))
        assert set(reading.coloring) <= set(SYMBOLS[: reading.colors])
        assert reading.problem is None or reading.problem.colors == reading.colors
        assert hints.get("n") in (None, len(reading.coloring))
