"""The guess: a line is a row of cells unless, without its comment, markup and label, it holds words.

It may be plain, since a wrong guess is a refusal. Text that is taken for a row has symbols that are no
colors, and a row that is taken for text does not pass the `audit`.
"""

import re
from collections.abc import Collection
from string import ascii_lowercase
from typing import NamedTuple

from vdw.colorings.formats.header import claims_of, take_numeric_header
from vdw.colorings.formats.reading import Aside, Draft, Hints, check_limit, refuse_pointer
from vdw.colorings.formats.skipped_text import is_only_figures, without_figures
from vdw.colorings.formats.tables import drop_remarks, pair_up
from vdw.colorings.formats.tokens import ENTRY, is_word, one_of, symbols_in
from vdw.colorings.formats.vocabulary import (
    ALWAYS_WORDS,
    BOOLEANS,
    CLASSES,
    COLOR_NAMES,
    NO_VALUE,
    OUTCOMES,
    WHOLES,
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
# "00110", "0, 0, 1, 1, 0" or "red, red, blue"
_LIKELY_CELLS = re.compile(rf"(?:[0-9]\W{{0,3}}){{4,}}[0-9]|(?:{one_of(BOOLEANS + COLOR_NAMES)}\W+){{2,}}\w+")

_MARKS = set("#%/-=*_.+$&>~")
_NAMES_OF_CELLS = frozenset((*WHOLES, *CLASSES, *OUTCOMES, *COLOR_NAMES))
_USUAL_LETTERS = 8
_LONGEST_LINE_OF_LISTS = 4_000_000
# A line is judged by its start.
_SAMPLE = 400


class _Line(NamedTuple):
    """All of a line but its markup."""

    cells: str = ""
    labels: Collection[str] = ()
    text: str = ""
    comment: str = ""


def split_text(text: str, hints: Hints) -> Draft:
    """The body keeps the line numbers of the text. Lines without cells are empty in it."""
    draft = Draft("", has_lines=True)
    lines = pair_up(drop_remarks(draft, text.lower())).split("\n")
    divided = _divide_all(set(lines), hints)
    for index, whole in enumerate(lines):
        if line := divided.get(whole):
            lines[index] = line.cells
            draft.labels += [Aside(index + 1, label) for label in line.labels]
            draft.asides += [Aside(index + 1, line.text)] * bool(line.text)
            draft.comments += [Aside(index + 1, line.comment)] * bool(line.comment)
            check_limit(
                len(draft.labels) + len(draft.asides) + len(draft.comments),
                MAX_WORDY_LINES,
                "lines with words",
            )
    filled = [index for index, line in enumerate(lines) if line and ENTRY.search(line)]
    if not filled:
        refuse_pointer(text)
        raise InputError(_why_no_coloring(draft))
    for aside in draft.asides:
        if filled[0] < aside.line - 1 < filled[-1]:
            raise InputError(
                f"line {aside.line} is text in the middle of the coloring: {excerpt(aside.text)}"
            )
    if len(draft.labels) > 1 or not take_numeric_header(draft, lines, filled, hints):
        draft.claims = claims_of({}, [aside.text for aside in draft.comments + draft.asides + draft.labels])
    draft.body, draft.first_line = "\n".join(lines), filled[0] + 1
    says_sat = any(aside.text.removeprefix("s ") in ("sat", "satisfiable") for aside in draft.asides)
    draft.is_solver_output = says_sat and "[" not in draft.body
    draft.notes += ["comments skipped"] * bool(draft.comments)
    return draft


def _divide_all(lines: set[str], hints: Hints) -> dict[str, _Line]:
    """The parts of each line that is not a bare row."""
    wordy = {whole for whole in lines if not _BARE.fullmatch(whole)}
    check_limit(len(wordy), MAX_WORDY_LINES, "lines with words")
    check_limit(sum(map(len, wordy)), MAX_WORDY_CHARACTERS, "characters on lines with words")
    given = (hints.symbols or "").lower()
    symbols = symbols_in("".join(lines - wordy) + given)
    letters = ascii_lowercase[: max(_USUAL_LETTERS, hints.colors or 0)]
    spelling = {*symbols, *letters, *BOOLEANS, *COLOR_NAMES, *NO_VALUE, *ENTRY.findall(given)}
    divided = {whole: _divide(whole, spelling) for whole in wordy}
    symbols |= symbols_in("".join(line.cells for line in divided.values()))
    return {
        whole: line for whole, line in divided.items() if line.labels or not _marks_are_cells(whole, symbols)
    }


def _divide(whole: str, spelling: set[str]) -> _Line:
    end = marker.start() if (marker := _COMMENT.search(whole)) else len(whole)
    content, comment = _without_markup(whole[:end]), whole[end:]
    labels, value = _take_labels(content)
    if labels and _announces_cells(labels[0], value) and not _is_text(value, spelling):
        # The label of "l = 3 4" looks like any variable, but the line is a statement.
        is_statement = value and is_only_figures(content[:_SAMPLE])
        return _Line(text=content, comment=comment) if is_statement else _Line(value, labels, "", comment)
    if _is_text(content, spelling):
        return _Line(text=content, comment=comment)
    return _Line(content, comment=comment)


def _without_markup(content: str) -> str:
    content = _NUMPY_SCALAR.sub(lambda scalar: scalar[1] or scalar[2], content.strip(" "))
    return _MARKUP.sub(" ", content).replace("&", "|").strip(" ")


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
    has_word = not ALWAYS_WORDS.isdisjoint(pieces) or (not is_mistyped and any(words))
    return has_word or bool(_EQUATION.search(start)) or is_only_figures(start)


def _marks_are_cells(whole: str, symbols: set[str]) -> bool:
    """Whether a seeming comment, rule or markup is a row, as "##.." is beside no third symbol or digit."""
    own = symbols_in(whole)
    if own.isdisjoint(_MARKS):
        return False
    has_digits = any(map(str.isdigit, symbols))
    return own <= symbols or (own - symbols <= _MARKS and len(own | symbols) <= 2 and not has_digits)


def _why_no_coloring(draft: Draft) -> str:
    for aside in draft.asides:
        if cells := _LIKELY_CELLS.search(without_figures(aside.text[:_SAMPLE])):
            return (
                f"line {aside.line} reads as text: if {excerpt(cells[0])} is cells, give them their own line"
            )
    has_text = draft.asides or draft.labels or draft.comments
    return "the file holds text, but no coloring" if has_text else "the file holds no cells"
