"""The guess: a line is a row of cells unless, without its comment, markup and label, it holds words.

It may be plain, since a wrong guess is a refusal. Text that is taken for a row has symbols that are no
colors, and a row that is taken for text does not pass the `audit`.
"""

import re
from string import ascii_lowercase

from vdw.colorings.formats.header import claims_of, numeric_header
from vdw.colorings.formats.numbered import drop_remarks, pair_up
from vdw.colorings.formats.reading import Aside, Hints, Sheet, check_limit
from vdw.colorings.formats.skipped_text import is_only_figures
from vdw.colorings.formats.tokens import (
    CELL_NAMES,
    CLASSES,
    COLOR_NAMES,
    ENTRY,
    NO_VALUE,
    WHOLES,
    is_word,
    one_of,
    symbols_in,
)
from vdw.core.errors import InputError, excerpt

MAX_WORDY_LINES = 100_000
MAX_WORDY_CHARACTERS = 32_000_000

# Rows that need no closer look: a run too long for a word, groups of ten, or "0, 1, -1".
# Not R's "[6] 1", and not "---".
_BARE = re.compile(
    r" *+[0-9a-z]{24,}+ *+| *+(?:[0-9a-z]{10} ){2,}+[0-9a-z]{0,10} *+"
    r"|(?!\s*+\[[0-9]{1,9}\]\s++[^\s\[]|[| ]*+--)[-0-9 \t,;|()\[\]{}\"']*+"
)
# "# why", but not a spreadsheet's "#n/a".
_COMMENT = re.compile(rf"(?<!\S)(?!{one_of(NO_VALUE)})(?:#|%|//)")
_MARKUP = re.compile(
    r"""
      ^(?:```|~~~).* | ^>+[ ] | ^[-*][ ](?=`)                   # Markdown's fence, quotation and bullet
    | ^([-=*_])\1\1++$ | ^(?=.*\|)(?=.*--)[-:| ]++$             # ===== and |---|---|
    | (?<!\w)[`$] | [`$](?!\w) | (?<=:)\*\*(?=[ ])              # `0011`, $0011$ and **Label:**
    | \\(?:begin|end)\{\w+\*?\}(?:\{[a-z|]+\})?                 # \begin{array}{cc}
    | \\[\\,;:! ] | \\$ | \\(?=[\[\]{}()]) | &(?==)             # \, and \{ and &=
    | \\(?:text\w{0,2}|math\w{2,3}|left|right|hline|allowbreak|linebreak|newline|quad|cdot)\b
    | \b(?:np\.|numpy\.|torch\.)?(?:(?:as)?array|tensor|vector|list|tuple|set|c)(?=\([-0-9"tf\[{(])
    | ,\s*dtype=[\w.'<]++                                       # np.array([0, 1], dtype=int8) and c(1, 2)
    """,
    re.VERBOSE,
)
# "np.int64(1)", "np.true_"
_NUMPY_SCALAR = re.compile(r"\bnp\.(?:(?:u?int|float)[0-9]+\(([-0-9.]+)\)|(true|false)_)")
_LABEL = re.compile(
    rf"""
      .{{0,200}}(?::(?![0-5][0-9]\b)|=|<-)      # "best:", "c =", "x <-", but not the start of "10:01"
    | .{{0,200}}\b{one_of(WHOLES)}[ ]is(?=\s)   # "the coloring is"
    | \[[0-9]{{1,9}}\](?=\s++[^\s\[])           # R's "[6]"
    | [0-9]{{1,3}}[.)](?=\s++\w{{3}})           # the "2." of a numbered list
    """,
    re.VERBOSE,
)
# The "a =" and "b =" of "a = {1, 2}, b = {3, 4}".
_LABEL_OF_A_LIST = re.compile(r"[\"']?\b(?:[a-z]{1,9} ?)?[\w{}]{1,9}+[\"']?\s*+[:=]\s*+(?=[\[{])")
# "2:", "color 2:", "[6]"
_NUMBER_OF_A_ROW = re.compile(rf"(?:{one_of(CLASSES)} ?|\[)?[0-9]+\W*")
# "c =", "c_{1} =", "row 1:"
_VARIABLE = re.compile(r"\W*(?:[a-z]|[a-z_ ]*\W?[0-9]+)?\W*")
# "17", "1,131", "0.25"
_ONE_NUMBER = re.compile(r"(?:0|[1-9][0-9]{0,6}|[1-9][0-9]{0,2}(?:,[0-9]{3})+)(?:\.[0-9]+)?\.?")
# "x=5", "foo: 5", "0 = 5"
_EQUATION = re.compile(r"\b[a-z][0-9]*\s*[=:]|[a-z]: | = ")
# The letters of "found", but not those of "01xx" or of a run too long for a word.
_LETTERS = re.compile(r"(?<![0-9a-z#])[a-z]{2,23}(?![0-9a-z])")
# "file: certs/w23.txt"
_FILE_NAME = re.compile(
    r"[:=][ \t\"']*+(https?://[^\s\"',]+|[\w/.-]{0,200}[a-z0-9]\.[a-z]{2,4})[\"',]*$", re.I | re.M
)

_OUTCOMES = ("best", "found", "result", "answer", "output", "sequence", "first", "second")
# Text, although they lack the shape of a word, or are spelled with the letters of many colors.
_ALWAYS_WORDS = {"ok", "no", "vdw", "waerden", "sat", "cells", "length", "seconds", *WHOLES, *_OUTCOMES}
# In a label, these announce cells: "Solution 2: 0011", "class 1: 3 4", "best: 0011".
_NAMES_OF_CELLS = {*WHOLES, *CLASSES, *_OUTCOMES, *COLOR_NAMES}
_MARKS = set("#%/-=*_.+$&>~")
_USUAL_LETTERS = 8
_LONGEST_LINE_OF_LISTS = 4_000_000
# A line is judged by its start.
_SAMPLE = 400

# The cells of a line, and all else on it but its markup.
_Line = tuple[str, list[Aside]]


def split_text(text: str, hints: Hints) -> Sheet:
    """The body keeps the line numbers of the text. Lines without cells are empty in it."""
    plain, notes = drop_remarks(text.lower())
    lines, asides = pair_up(plain).split("\n"), list[Aside]()
    divided = _divide_all(set(lines), hints)
    for index, whole in enumerate(lines):
        if whole in divided:
            lines[index], pieces = divided[whole]
            asides += [piece._replace(line=index + 1) for piece in pieces]
            check_limit(len(asides), MAX_WORDY_LINES, "lines with words")
    filled = [index for index, line in enumerate(lines) if line and ENTRY.search(line)]
    words = [aside for aside in asides if aside.kind == "text"]
    if not filled:
        refuse_pointer(text)
        if longest := max(words, key=lambda aside: len(aside.text), default=None):
            raise InputError(
                f"the file holds no coloring: line {longest.line} reads as text, {excerpt(longest.text)}, "
                "and cells need a line of their own"
            )
        raise InputError("the file holds no coloring")
    for line, middle, _ in words:
        if filled[0] < line - 1 < filled[-1]:
            raise InputError(f"line {line} is text in the middle of the coloring: {excerpt(middle)}")
    is_labeled = sum(aside.kind == "label" for aside in asides) > 1
    header = None if is_labeled else numeric_header([lines[index] for index in filled], hints)
    size, claims = header or (0, claims_of({}, [aside.text for aside in asides]))
    for index in filled[:size]:
        lines[index] = ""
    notes += ["a header of numbers"] * bool(header)
    notes += ["comments skipped"] * any(aside.kind == "comment" for aside in asides)
    body = "\n".join(lines)
    says_sat = "[" not in body and any(re.fullmatch("(s )?sat(isfiable)?", aside.text) for aside in words)
    return Sheet(body, claims=claims, notes=notes, asides=asides, has_lines=True, is_solver_output=says_sat)


def refuse_pointer(text: str) -> None:
    """For a text without cells: it may be the record of a coloring that is kept elsewhere."""
    if names := _FILE_NAME.findall(text[:100_000]):
        name = min(names, key=lambda name: "://" in name)
        raise InputError(
            f"the file holds no coloring, and only points to {excerpt(name, 120)}: give that file"
        )


def _divide_all(lines: set[str], hints: Hints) -> dict[str, _Line]:
    """The parts of each line that is not a bare row."""
    wordy = {whole for whole in lines if not _BARE.fullmatch(whole)}
    check_limit(len(wordy), MAX_WORDY_LINES, "lines with words")
    check_limit(sum(map(len, wordy)), MAX_WORDY_CHARACTERS, "characters on lines with words")
    given = (hints.symbols or "").lower()
    symbols = symbols_in("".join(lines - wordy) + given)
    letters = ascii_lowercase[: max(_USUAL_LETTERS, hints.colors or 0)]
    spelling = {*symbols, *letters, *CELL_NAMES, *ENTRY.findall(given)}
    divided = {whole: _divide(whole, spelling) for whole in wordy}
    symbols |= symbols_in("".join(cells for cells, _ in divided.values()))
    unlabeled = [whole for whole in wordy if all(aside.kind != "label" for aside in divided[whole][1])]
    marked = {whole: own for whole in unlabeled if (own := symbols_in(whole)) & _MARKS}
    # A line of one mark may be a rule, so it is judged beside the symbols of all other rows.
    mixed = [own for own in marked.values() if len(own) > 1 and _marks_are_cells(own, symbols)]
    for whole, own in marked.items():
        if _marks_are_cells(own, symbols if len(own) > 1 else symbols.union(*mixed)):
            del divided[whole]
    return divided


def _divide(whole: str, spelling: set[str]) -> _Line:
    end = marker.start() if (marker := _COMMENT.search(whole)) else len(whole)
    comments = [Aside(0, whole[end:], "comment")] if marker else []
    content = _NUMPY_SCALAR.sub(lambda scalar: scalar[1] or scalar[2], whole[:end].strip(" "))
    content = _MARKUP.sub(" ", content).replace("&", "|").strip(" ")
    labels, value = _take_labels(content)
    if labels and _announces_cells(labels[0], value) and not _is_text(value, spelling):
        # The label of "l = 3 4" looks like any variable, but the line is a statement.
        if not (value and is_only_figures(content[:_SAMPLE])):
            return value, [Aside(0, label, "label") for label in labels] + comments
    elif not _is_text(content, spelling):
        return content, comments
    return "", [Aside(0, content), *comments]


def _take_labels(content: str) -> tuple[list[str], str]:
    """The labels of a line, and the rest of it."""
    has_lists = len(content) < _LONGEST_LINE_OF_LISTS and content.count("[") + content.count("{") > 1
    if has_lists and len(labels := _LABEL_OF_A_LIST.findall(content)) > 1:
        return labels, _LABEL_OF_A_LIST.sub(" ", content).strip(" ")
    label = _LABEL.match(content)
    return ([label[0]], content[label.end() :].strip(" ")) if label else ([], content)


def _announces_cells(label: str, value: str) -> bool:
    """Whether cells follow the label. One number, as in "best: 11", may as well be a score or a count."""
    if value.startswith(("[", "{", "(")) or _NUMBER_OF_A_ROW.fullmatch(label):
        return True
    names_cells = not _NAMES_OF_CELLS.isdisjoint(_LETTERS.findall(label)) or _VARIABLE.fullmatch(label)
    return bool(names_cells) and not _ONE_NUMBER.fullmatch(value)


def _is_text(content: str, spelling: set[str]) -> bool:
    """Whether it has an equation, nothing but figures, or a word with a letter that is no color."""
    start = content[:_SAMPLE]
    pieces = _LETTERS.findall(start)
    # Alone on its line, "abx" is a row with a typing error.
    is_mistyped = pieces == [start] and len(set(start) - spelling) == 1
    words = (piece for piece in pieces if is_word(piece) and piece not in spelling and set(piece) - spelling)
    has_word = not _ALWAYS_WORDS.isdisjoint(pieces) or (not is_mistyped and any(words))
    return has_word or bool(_EQUATION.search(start)) or is_only_figures(start)


def _marks_are_cells(own: set[str], symbols: set[str]) -> bool:
    """Whether a seeming comment, rule or markup is a row, as "##.." is beside no third symbol or digit."""
    has_digits = any(map(str.isdigit, symbols))
    return own <= symbols or (own - symbols <= _MARKS and len(own | symbols) <= 2 and not has_digits)
