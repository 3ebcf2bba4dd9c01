"""Files as people and their programs write them: each is read whole, or refused with its true cause."""

from pathlib import Path

import pytest

from vdw.colorings.formats.reader import parse_coloring
from vdw.colorings.formats.reading import Hints
from vdw.core.errors import InputError

READINGS = Path(__file__).parents[2] / "fixtures" / "readings"
GOOD, BAD = "00110011", "001100110"
FILES = {
    "label-on-first-row.txt": (False, 9),
    "note-on-last-row.txt": "line 2 is text, but its '0' could be cells",
    "hash-rows.txt": (False, 9),
    "empty-cell.csv": "cell 5 is empty",
    "model-cut-short.txt": "no closing 0, so it may be cut short",
    "one-hot-model.txt": "one variable for each cell, or 2 for each of 8 cells",
    "two-colorings.txt": "second coloring: give each its own file, or give -n 16",
    "numpy-wrapped.txt": (False, 9),
}
FLAGS = {"hash-rows.txt": ("-l", 3, "--symbols", ".#"), "k-is-length.txt": ()}
MIXED = {
    "zeros-for-length-two.txt": ("2^3,3,3", 18, "a 0 for each color of length 2"),
    "prefixed-key.json": ("2^3,3,4", 21, "key best_certificate"),
    "string-and-list.json": ("2,2,3,3", 15, "key coloring"),
}


@pytest.mark.parametrize(
    "path", sorted(path for path in READINGS.iterdir() if path.name not in MIXED), ids=lambda path: path.name
)
def test_the_stored_files(vdw, path):
    finished = vdw("verify", path, *FLAGS.get(path.name, ("-l", 3)), "--json")
    expected = FILES.get(path.name, (True, 8))
    if isinstance(expected, str):
        finished.assert_refused(expected)
    else:
        assert (finished.json["good"], finished.json["n"], finished.json["lengths"]) == (*expected, [3, 3])


@pytest.mark.parametrize("name", MIXED)
def test_the_stored_files_with_colors_of_length_2(vdw, name):
    lengths, n, how = MIXED[name]
    verdict = vdw("verify", READINGS / name, "-l", lengths, "--json").json
    assert (verdict["good"], verdict["n"]) == (True, n)
    assert how in verdict["read_as"]


def each(template, separator="\n", first=1, cells=BAD):
    return separator.join(template.format(i=index, c=cell) for index, cell in enumerate(cells, first))


@pytest.mark.parametrize(
    "text",
    [
        # Programs.
        "array([0, 0, 1, 1, 0,\n       0, 1, 1, 0], dtype=int8)",
        "[0 0 1 1 0\n 0 1 1 0]",
        "[0. 0. 1. 1. 0. 0. 1. 1. 0.]",
        "tensor([0., 0., 1., 1., 0., 0., 1., 1., 0.])",
        "[" + each("np.int64({c})", ", ") + "]",
        "[False, False, True, True, False, False, True, True, False]",
        "[False False  True  True False False  True\n  True False]",
        "[1] FALSE FALSE  TRUE  TRUE FALSE\n[6] FALSE  TRUE  TRUE FALSE",
        '[1] "red"  "red"  "blue" "blue" "red"\n[6] "red"  "blue" "blue" "red"',
        "[1] 1 1 2 2 1 1 2 2 1",
        "x <- c(1, 1, 2, 2, 1, 1, 2, 2, 1)",
        "F F T T F F T T F",
        "Out[12]: [0, 0, 1, 1, 0, 0, 1, 1, 0]",
        "Out[3]= {0, 0, 1, 1, 0, 0, 1, 1, 0}",
        "gap> c := [ 1, 1, 2, 2, 1,\n  1, 2, 2, 1 ];;",
        "int c[9] = {0, 0, 1, 1, 0, 0, 1, 1, 0};",
        "ans =\n\n     0     0     1     1     0     0     1     1     0\n",
        "x = [0, 0, 1, 1, 0, 0, 1, 1, 0];\n----------\n==========",
        "coloring = [\n    0, 0, 1, 1,\n    0, 0, 1, 1,\n    0,\n]",
        "-1 -1 +1 +1 -1 -1 +1 +1 -1",
        "[-1. -1.  1.  1. -1. -1.  1.  1. -1.]",
        "-1 -2 3 4 -5 -6 7 8 -9",
        "-1 -2 3 4 -5\n-6 7 8 -9 0",
        "SAT\n[-1, -2, 3, 4, -5, -6, 7, 8, -9]",
        "Model: [-1, -2, 3, 4, -5, -6, 7, 8, -9]",
        "s SATISFIABLE\nv -1 -2 3 4 -5 -6\n7 8 -9 0\nc 10 conflicts\n10",
        "[2026-10-11 10:01:11] best: 001100110",
        "[INFO] coloring = [0, 0, 1, 1, 0, 0, 1, 1, 0]",
        # Tables.
        each("{i} {c}", first=0),
        "# b-file\n" + each("{i} {c}"),
        "n,a(n)\n" + each("{i},{c}"),
        ",color\n" + each("{i},{c}", first=0),
        '"","x"\n' + each('"{i}",{c}'),
        "cell;color\n" + each("{i};{c}").replace(";0", ";red").replace(";1", ";blue"),
        "cell\tcolor\n" + "\n".join(each("{i}\t{c}").split("\n")[::-1]),
        "| cell | color |\n|---|---|\n" + each("| {i} | {c} |"),
        "1,2,3,4,5,6,7,8,9\n" + ",".join(BAD),
        ",0\n" + each("{i},{c}", first=0),
        '"","cell","color"\n' + each('"{i}",{i},{c}'),
        '"","x"\n' + each('"{i}","{c}"').replace(',"0', ',"red').replace(',"1', ',"blue'),
        ",cell,color\n" + "\n".join(f"{row},{row + 1},{cell}" for row, cell in enumerate(BAD)),
        each("x{i} = {c}"),
        each("{i}.000e+00 {c}.000e+00"),
        each("{i},{c}.0"),
        each("x[{i}]={c}", " ", first=0),
        "sat\n[" + each("c_{i} = {c}", ",\n ") + "]",
        each("{i}: {c}"),
        "{" + each("{i}: {c}", ", ") + "}",
        "{" + each('"{i}": {c}', ", ") + "}",
        "[" + each("({i}, {c})", ", ") + "]",
        "1 00110\n6 0110",
        "0: 0011\n4: 0011\n8: 0",
        # Classes.
        "Red: 1 2 5\n6 9\nBlue: 3 4 7 8",
        "Red:\n1, 2, 5, 6, 9\n\nBlue:\n3, 4, 7, 8",
        "color 1: 3 4 7 8\ncolor 0: 1 2 5 6 9",
        "A = {1, 2, 5, 6, 9}, B = {3, 4, 7, 8}",
        "{0: [1, 2, 5, 6, 9], 1: [3, 4, 7, 8]}",
        '{"red": [1, 2, 5, 6, 9], "blue": [3, 4, 7, 8]}',
        "\\begin{align*}\nC_{1} &= \\{1,2,5,6,9\\}, \\\\\nC_{2} &= \\{3,4,7,8\\}.\n\\end{align*}",
        "$\\{1,2,5,6,9\\}$, $\\{3,4,7,8\\}$",
        "1,2,5,6,9\n3,4,7,8,",
        # Notes and papers.
        "## Result\n\nHere is the coloring:\n\n```text\n001100110\n```\n\nIt took 10 seconds.",
        "The coloring is `001100110`.",
        "**Coloring:** 001100110",
        "\\texttt{001100110}",
        "Table 1: a 2-coloring of [1, 9], found in 2021\n001100110",
        "Run 10, 2026-10-11 10:01:11\nseed: 1\ntime: 0.01\nbest: 001100110",
        "0 = red, 1 = blue\nhttps://example.org/1\nMon Oct 11 10:01:11 UTC 2021\n001100110\nexit code 0",
        "Author: A. Smith\naabbaabba\nOK",
        "A good one\naabbaabba",
        "n=9: 0011\n00110",
        "001100110\n0 violations, 0 conflicts\nerrors: 0",
        "A good coloring of 9 cells:\n001\n100\n110",
        "001100110\n1 solution found",
        "0,0,1,1,\n0,0,1,1,\n0",
        "0,0,1,1\n0,0,1,1\n0,,,",
        "0011\n\n0011\n\n0",
        "++--\n++--\n+",
        "##..\n##..\n#",
        "# # . . # # . . #",
        "##..\n##..\n#\n=====",
        "=====\n##..##..#\n=====",
        "1 aabbaabba",
        "$$oo\n$$oo\n$",
        "$$\n0^{2} 1^{2} 0^{2} 1^{2} 0\n$$",
        "BBRRBBRRB",
        "< < > >\n< < > >\n<",
        "{'n': 9, 'coloring': [0, 0, 1, 1, 0, 0, 1, 1, 0]}",
        '[{"colors": ["red", "blue"], "cells": [0, 0, 1, 1, 0, 0, 1, 1, 0]}]',
        "ooxx\nooxx\no",
        '{"coloring": [false, false, true, true, false, false, true, true, false]}',
        '{"coloring": [0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 1.0, 0.0]}',
        '{"model": 1, "solution": [-1, -2, 3, 4, -5, -6, 7, 8, -9]}',
        '{"classes": {"1 (blue)": [3, 4, 7, 8], "0 (red)": [1, 2, 5, 6, 9]}}',
        '{"bestColoring": "001100110", "sha256_coloring": "00", "coloring_file": "c.txt"}',
        '{"coloring": "001100110", "model": [-1, -2, 3, 4, -5, -6, 7, 8, -9, 10, -11]}',
        '{"coloring": "001100110", "initial_coloring": [0, 0, 0, 0, 0, 0, 0, 0, 0]}',
        '{"coloring": "001100110", "solution": [[1, 2, 5, 6, 9], [3, 4, 7, 8]], "word": "rrbbrrbbr"}',
    ],
)
def test_reads_every_cell(text):
    assert parse_coloring(text, Hints(length=3)).coloring == BAD


@pytest.mark.parametrize(
    ("text", "skipped"),
    [
        ("cell,color,remarks\n" + each("{i},{c},see 1, 2"), "column 'remarks'"),
        ('"cell";"color";"note"\n' + each('{i};"{c}";"a; b"', first=0), "column 'note'"),
        (",cell,note,color\n" + "\n".join(f"{i},{i + 1},ok,{c}" for i, c in enumerate(BAD)), "column 'note'"),
        ("note,color,cell\n" + each("fine,{c},{i}", "\n \n"), "column 'note'"),
        ("My table\ni\tc\ttime\n" + each("{i}\t{c}\t0.25"), "column 'time'"),
        ("cell,color,time\n,,s\n" + each("{i},{c},0.25"), "column 'time'"),
        ("cell;color;time\n-;-;s\n" + each("{i};{c};0,25"), "column 'time'"),
        ("Found, at last, today\ni,note,time,c\n" + each("{i},ok,0.5,{c}"), "column 'time'"),
        ("| cell | color | why |\n|---|---|---|\n" + each("| {i} | {c} | forced |"), "column 'why'"),
        ('{"coloring": "001100110", "solution": "found in 10 s"}', "key 'solution'"),
    ],
)
def test_names_what_it_skips(text, skipped):
    reading = parse_coloring(text, Hints(length=3))
    assert reading.coloring == BAD
    assert f"{skipped} skipped" in reading.how


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("The coloring starts with 0\n01100110", "line 1 .* '0' could be cells"),
        ("00110011\nand then 0", "line 2 .* '0' could be cells"),
        ("best: 1\n10011001", "line 1 .* '1' could be cells"),
        ("Period: 0011\n00110011", "line 1 .* '0011' could be cells"),
        ("First half 0021, then\n00110", "line 1 .* '0021' could be cells"),
        ("found0011\n00110", "line 1: cell 1 holds 'f'"),
        ("The best0011\n00110", "line 1 .* could be cells"),
        ("x,o,?,x,o,o,x", "holds"),
        ("ggbg\nrrb and so", "line 2 .* 'rrb' could be cells"),
        ("1 b\n2 a\n3 b\n4 a and so", "line 4 .* '4' could be cells"),
        ("aabbaabb\nabx", "line 2: cell 11 holds 'x'"),
        ("colors: 0 1\n00110011", "line 1 .* '1' could be cells"),
        ("Longest coloring found: 1122\n1122\n1", "line 1 .* '1122' could be cells"),
        ("001100110 (found after 10 restarts)", "line 1 reads as text"),
        ("cell,1,2,3,4,5,6,7,8,9\ncolor," + ",".join(BAD), "line 2 reads as text"),
        ("\u25a0\u25a0\u25a1\u25a1", "line 1: cell 1 holds"),
        (each("{c},{i}"), "column 2 of 2 numbers the rows"),
        (each("{i},{c},0.5"), "column 1 of 3 numbers the rows"),
        ("aabbaabb\na was added by hand", "line 2 .* 'a' could be cells"),
        ("red red blue blue\nred red blue blue\nand red again", "line 3 .* 'red' could be cells"),
        ("0011\ncoloring: 00110", "line 1 .* '0011' could be cells"),
        ('0011\n{"coloring": "00110"}', "line 1 .* '0011' could be cells"),
        ("1 2 5 6\n3 4 7 8\nand also 9", "line 3 .* '9' could be cells"),
        ("10\n0011001100", "first row may be a header or cells: give -n 10 or -n 12"),
        ("1 00110011", "--format symbols if they are cells"),
        ("0,0,1,11,0,0", "may be one color or two cells"),
        ("We found 00110011 on Monday", "line 1 reads as text"),
        ("+ + - - + + - -\n+ and so on", "line 2 .* '\\+' could be cells"),
        ("Coloring 110\n011001", "line 1 .* '110' could be cells"),
        ("solution: 0011\ncontinued: 00110", "key 'continued' has '00110', which could be cells"),
        ('{"coloring": "0011", "4": "0011001"}', "key '4' has '0011001', which could be cells"),
        ('{"colors": [0, 1], "row": [0, 0, 0]}', "holds no coloring"),
        ("0011 (repeated 3 times)", "no coloring|line 1"),
        ("v -1 -2 3 4 0 5", "more than one model"),
        ("v -1 -2 3 4 0\nv 5", "more than one model"),
        # Missing cells.
        ("0;0;1;1; ;0;1;1", "cell 5 is empty"),
        ("0\t0\t1\t1\t\t0\t1\t1", "cell 5 is empty"),
        ("| 0 | 0 | 1 | 1 |   | 0 | 1 | 1 |", "cell 5 is empty"),
        ("\t0\t1\t1", "cell 1 is empty"),
        (",0,1,1,0,0,1,1", "cell 1 is empty"),
        ("0,0,1,1\n,0,1,1", "cell 5 is empty"),
        ("0,0,1,\n0,0,1,1", "cell 4 is empty"),
        ("0,0,1\n1,0,\n1,1", "cell 6 is empty"),
        ('{"coloring": ["0", "0", "", "1"]}', "cell 3 is empty"),
        ('{"coloring": [0, 0, null, 1]}', "cell 3 is empty"),
        ("#DIV/0!,0,1,1\n0,0,1,1", "cell 1 is empty"),
        ("[0, 0, None, 1]", "cell 3 is empty"),
        ("[1]  1  1 NA  2", "cell 3"),
        ("0\n0\n1\n1\nNaN", "line 5|cell 5"),
        ("0 0 1 1 -1 0 1 1", "without a color"),
        ("red, red, blue, bleu", "line 1 reads as text"),
        ("110.0\n1001", "holds '.'"),
        ("0.0 0.5 1.0", "holds"),
        ("1,0\n2,0\n3,1\n4,1\n6,0\n7,1", "no color for cell 5"),
        ("cell,color,note\n1,0,ok\n2,,unknown\n3,1,ok\n4,1,", "no color for cell 2"),
        ("1,0\n2,0\n3,1\n4,1\n5,\n6,0", "no color for cell 5"),
        ("1,0\n2,0\n3,1\n4,1\n5:", "line 5 .* '5' could be cells"),
        ("x1 = 0\nx2 = 0\nx3 = 1\nx5 = 0\nx6 = 0", "no color for cell 4"),
        ("[1] 1 1 2 2\n[6] 1 2 2", "do not clearly count the cells"),
        ("n = 8\n1 2 6\n3 4 7 8", "2 classes and leave some cells in no class: give -k"),
        ("[0 0 1 ... 0 1 1]", "left out"),
        ("[0, 0, 1, 1, 0, 0", "cut short"),
        ("[-1, -2, 3, 4", "cut short"),
        ("SAT\n-1 -2 3 4", "no closing 0"),
        ("v -1 -2\nthen 3 4\nv 0", "not a literal"),
        # Several colorings.
        ("1 11221122\n2 12122121", "keep one coloring"),
        ("1. 00110011\n2. 01011010", "line 2 may start a second"),
        ("1) aabbaabb\n2) ababbaba", "line 2 may start a second"),
        ("All solutions:\n00110011\n0101101", "line 1 speaks of solutions"),
        ("# 2 colorings\n00110011\n01011010", "line 1 speaks of colorings"),
        ("Each has 8 cells\n00110011\n01011010", "8 cells fit one row"),
        ("n = 8\n00110011\n01011010", "8 cells fit one row"),
        ("0\n\n0\n\n1\n\n1", "line 3 may start a second"),
        ("Solution 1: 00110011\nSolution 2: 01011010", "line 2 may start a second"),
        ("Solution 1:\n00110011\nSolution 2:\n01011010", "line 3 may start a second"),
        ("# first\n00110011\n# second\n01011010", "line 4 may start a second"),
        ("00110011\n-----\n01011010", "line 3 may start a second"),
        ("1: aabb\n2: abab\n3: aabb", "line 1"),
        ("[0, 0, 1, 1]\n[0, 1, 0, 1]", "line 2 may start a second"),
        ("[[0 0 1 1]\n [0 1 0 1]]", "line 2 may start a second"),
        ('["00110011", "01011010"]', "may start a second"),
        ("00110011, 01011010", "may start a second"),
        ('[{"coloring": "0011"}, {"coloring": "0101"}]', "list of 2 items"),
        ('{"coloring": "0011", "solution": "000"}', "'000', which could be cells"),
        ('{"coloring": "0011", "solution": [0, 1, 0, 1]}', "key 'solution'.*leave one in the file$"),
        ('{"old_coloring": [0, 0, 1], "new_coloring": [0, 1, 1]}', "key 'new_coloring'"),
        ("cell,one,other\n" + each("{i},{c},1"), "columns 'one' and 'other' could both"),
        ("cell,color,time\n" + each("{i},{c},2.0"), "columns 'color' and 'time' could both"),
        ('{"data": [0, 1, 1], "classes": [[1, 2, 5, 6], [3, 4, 7, 8]]}', "key 'classes'.*another coloring"),
        ("0,0,1,1; 0,1,0,1", "may start a second"),
        ("0011\n00110\n001100", "line 2 may start a second"),
        ("0^{2}1^{2}\n\n0^{2}1", "second coloring"),
        ("0\n0\n1\n1\n\n0\n1\n1", "line 6 may start a second"),
        ('{"coloring": ["00110011", "01011010"]}', "second coloring"),
        ('{"coloring": "0011"}\n{"coloring": "0101"}', "second JSON object"),
        ('{"coloring": "001100110", "coloring": "0011"}', "stands twice"),
        ("coloring: 001100110\ncoloring: 0011", "stands twice"),
        ("[-1, -2, 3]\n[-1, -2, 3]", "more than one model"),
        (each("{i} {c}") + "\n" + each("{i} {c}"), "cell 1 twice"),
        ("v 1 -2 -3 -4 5 -6 -7 -8 9 10 -11 -12 0", "3 for each of 4 cells.*-k 3"),
        # Files that hold something else.
        ("value: 9\nwitness:\n  format: coloring\n  file: certs/w23.txt", "only points to 'certs/w23.txt'"),
        ("value: 9\ncertificate: w23.txt.gz", "only points to 'w23.txt.gz'"),
        ('{"n": 8, "path": "w23.txt"}', "only points to 'w23.txt'"),
        ("p inccnf\n1 2 0\na 1 0", "DIMACS formula"),
    ],
)
def test_refuses_with_the_true_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_coloring(text, Hints(length=3))


@pytest.mark.parametrize(
    ("text", "hints", "coloring"),
    [
        ("00110011\n\n01011010", {"n": 16}, "0011001101011010"),
        ("10\n0011001100", {"n": 10}, "0011001100"),
        ("10\n0011001100", {"n": 12}, "100011001100"),
        ("v -1 -2 3 4", {"n": 4}, "0011"),
        ((READINGS / "one-hot-model.txt").read_text(), {"format": "one-hot"}, GOOD),
        ((READINGS / "one-hot-model.txt").read_text(), {"format": "solver"}, "1010010110100101"),
        ("v -1 2 3 -4 -5 6 7 -8 0", {}, "01100110"),
        ("red red blue", {"length": "3,4", "symbols": "blue,red"}, "110"),
        ("cat dog dog", {"symbols": "cat,dog"}, "011"),
        ("-1 0 1 1", {"symbols": "-1,0,1"}, "0122"),
        ("1 10 11 2", {"colors": 11}, "09a1"),
        ("0 0\n1 1\n2 0", {"colors": 3, "format": "table"}, "010"),
        ("# a title\n..##\n#.", {"symbols": ".#"}, "001110"),
        ("00110011.", {"allow_open": True}, "00110011."),
        ("Best: 0.1.1..0", {"allow_open": True}, "0.1.1..0"),
        ("....\n0.1.\n...", {"allow_open": True}, "....0.1...."),
        ("\u25a0\u25a1\u25a1", {"symbols": "\u25a0\u25a1"}, "011"),
        ("0 . 1 . .", {"allow_open": True}, "0.1.."),
    ],
)
def test_flags_settle_a_doubt(text, hints, coloring):
    assert parse_coloring(text, Hints(**hints)).coloring == coloring


@pytest.mark.parametrize(
    ("text", "coloring"),
    [
        ("x1 = 0\nx2 = 0\nx3 = 1", "001"),
        ("x0 = 0\nx1 = 1\nx2 = 0", "010"),
        ("# b-file\n1 0\n2 0\n3 1\n4 1", "0011"),
        (",0\n0,0\n1,0\n2,1", "001"),
        ('"","x"\n"1",1\n"2",1\n"3",2', "001"),
    ],
)
def test_short_tables(text, coloring):
    assert parse_coloring(text, Hints(length=3)).coloring == coloring


def test_more_digits_than_any_count_has_are_cells():
    text = f'{{"initial_coloring": [0, 0, 0], "cells": "{BAD * 3}"}}'
    assert parse_coloring(text).coloring == BAD * 3


def test_a_header_ends_with_its_line():
    assert parse_coloring("r = 2, k = 3\n0: 1 2 5 6\n1: 3 4 7 8").require_problem().lengths == (3, 3)


def test_a_table_may_have_one_row():
    assert parse_coloring("1 0", Hints(format="table")).coloring == "0"
    with pytest.raises(InputError, match="column 2 of 2 numbers the rows"):
        parse_coloring("b 0", Hints(format="table"))


def test_a_short_table_may_be_cells_of_many_colors():
    with pytest.raises(InputError, match="may be colors or cells"):
        parse_coloring("1 0\n2 0\n3 1", Hints(colors=4))


def test_our_own_text_reads_if_it_holds_one_coloring(vdw):
    Path("one.txt").write_text(vdw("number", "-l", 3).out)
    assert vdw("verify", "one.txt", "--json").json["n"] == 8
    Path("all.txt").write_text(vdw("number", "-l", 3, "--list", "all").out)
    vdw("verify", "all.txt").assert_refused("line 2 speaks of colorings")


@pytest.mark.parametrize(
    ("text", "flags", "is_noted"),
    [
        ("00110011\n01011010", (), True),
        ("00110011\n01011010", ("-n", 16), False),
        ("00110011\n00011010", (), False),
        ("0\n0\n0", (), False),
    ],
)
def test_a_bad_verdict_says_if_each_row_is_good(vdw, text, flags, is_noted):
    Path("rows.txt").write_text(text)
    finished = vdw("verify", "rows.txt", "-l", 3, *flags, "--json")
    assert (finished.status, finished.json["good"]) == (1, False)
    assert ("2 rows of 8 cells is good by itself" in (finished.json["reason"] or "")) == is_noted


@pytest.mark.parametrize("text", ["My seed is .1.\n0.10", "0.10\nthen ..", "0,.,,1", "0.1.\n\n1.0."])
def test_a_seed_loses_no_open_cell(text):
    with pytest.raises(InputError, match=r"could be cells|is empty|second coloring"):
        parse_coloring(text, Hints(allow_open=True))
