"""One line of a plain text, in lower case: its parts, and whether they look like cells or like words."""

import re
from collections.abc import Collection
from string import ascii_lowercase
from typing import NamedTuple

from vdw.formats.lexicon import BOOLEANS, COLOR_NAMES, ENTRY, NO_VALUE, without_separators
from vdw.formats.prose import has_word, without_figures
from vdw.problem import SYMBOLS

_COMMENT = re.compile(rf"(?<!\S)(?!{'|'.join(NO_VALUE)})(?:#|%|//)")
_MARKUP = re.compile(
    r"""
      ^(?:```|~~~).* | ^>+[ ](?=[0-9`]|[a-z]{3}) | ^[-*][ ](?=`)
    | (?<!\w)[`$] | [`$](?!\w)      # Markdown and TeX
    | \\(?:begin|end)\{\w+\*?\}(?:\{[a-z|]+\})? | \\[\\,;:! ] | \\$ | \\(?=[\[\]{}()]) | &(?==)
    | \\(?:text\w{0,2}|math\w{2,3}|left|right|hline|allowbreak|linebreak|newline|quad|cdot)\b
    | ,\s*dtype=[\w.'<]++                                                      # numpy and R
    | \b(?:np\.|numpy\.|torch\.)?(?:(?:as)?array|tensor|vector|list|tuple|set|c)(?=\([-0-9"tf\[{(])
    """,
    re.VERBOSE,
)
_HAS_MARKUP = re.compile(r"[0-9\\`~]|([a-z]).*(?!\1)[a-z]")
_NUMPY_SCALAR = re.compile(r"\bnp\.(?:(?:u?int|float)[0-9]+\(([-0-9.]+)\)|(true|false)_)")
_COLORING = r"(?:colou?ring|solution|witness|certificate|partition)"
_LABEL = re.compile(
    rf"""
      .{{0,200}}(?:[:=]|<-) | .{{0,200}}\b{_COLORING}[ ]is(?=\s)
    | \[[0-9]{{1,9}}\](?=\s++[^\s\[])                       # R's "[6]"
    | \W{{0,3}}[a-z]\w{{0,20}}["' ]*[,;|\t](?=[^a-z]*+$)    # the first field of a row of numbers
    """,
    re.VERBOSE,
)
_LABEL_OF_A_LIST = re.compile(r"[\"']?\b(?:[a-z]{1,9} ?)?[\w{}]{1,9}+[\"']?\s*+[:=]\s*+(?=[\[{])")
_NOTE = re.compile(r"\s\((?=[^()]*[a-z]{3})(?!.*(?:repeat|twice|times|mirror))[^()]{1,200}\)\.?$")

_NAMES_COLORING = re.compile(rf"(?!.*\b(?:length|size|of)\b).*\b{_COLORING}(?: found| is)?\W*$")
_NAMES_CLASS = re.compile(r"(?:colou?r ?|class ?|\[)?[0-9]+\W*$")
_NAMES_CELLS = re.compile(
    rf".*\b(?:{_COLORING}|best|found|result|answer|output|sequence|model|class|colou?rs?|cell|index)\b"
    rf"|\W*(?:[a-z]|{'|'.join(COLOR_NAMES)}|[a-z_ ]*\W?[0-9]+)\W*$"
)
_ONE_NUMBER = re.compile(r"(?:0|[1-9][0-9]{0,6})(?:\.[0-9]+)?\.?")
_FLOAT = re.compile(r"[-+]?[0-9]+(?:\.[0-9]*)?e[-+][0-9]+")
_RULE = re.compile(r"([-=*_])\1\1++|\$\$|(?=.*\|)(?=.*--)[-:| ]++")
_PROSE = re.compile(
    r"colou?r|waerden|certificate|solution|seconds|length|\b(?:sat|cells|^ok$)\b|\b(?:vd)?w\s*\("
)
_FIELD = re.compile(r"[a-z]\s*[=:]")
_LONGER_THAN_WORDS = 24
_LONGEST_LINE_OF_LISTS = 4_000_000
# A line is judged by its start.
_SAMPLE = 400


class Line(NamedTuple):
    """Without its markup and its comment, a line is `content`: its labels, its value and a note."""

    content: str
    labels: tuple[str, ...]
    value: str
    note: str
    comment: str

    @property
    def is_rule(self) -> bool:
        return bool(_RULE.fullmatch(self.content))

    @property
    def is_heading(self) -> bool:
        """Whether it is a label for the lines below."""
        return not self.value and any(map(_NAMES_CELLS.match, self.labels))

    @property
    def is_statement(self) -> bool:
        """Such as "lengths: 3 4", or a date."""
        text = self.content
        rest = without_figures(text) if len(text) < _SAMPLE else text
        return rest != text and without_separators(rest) in ("", ":", ".") and not text.isalnum()

    @property
    def is_one_number(self) -> bool:
        return bool(_ONE_NUMBER.fullmatch(self.value))


def dissect(whole: str) -> Line:
    marker = _COMMENT.search(whole)
    content, comment = (whole[: marker.start()], whole[marker.start() :]) if marker else (whole, "")
    content = content.strip(" ")
    # Beside one other symbol, $ and & may be cells.
    if any(mark in content for mark in "`~>\\$&()") and _HAS_MARKUP.search(content[:_SAMPLE]):
        content = _NUMPY_SCALAR.sub(lambda scalar: scalar[1] or scalar[2], content)
        content = _MARKUP.sub(" ", content).replace("&", "|").strip(" ")
    has_lists = len(content) < _LONGEST_LINE_OF_LISTS and content.count("[") + content.count("{") > 1
    if has_lists and len(labels := _LABEL_OF_A_LIST.findall(content)) > 1:
        return Line(content, tuple(labels), _LABEL_OF_A_LIST.sub(" ", content), "", comment)
    label = found[0] if (found := _LABEL.match(content)) else ""
    found = _NOTE.search(content, max(len(label), len(content) - _SAMPLE))
    note = found[0] if found and not looks_like_cells(found[0]) else ""
    value = content[len(label) : len(content) - len(note)].strip(" *" if label.startswith("*") else " ")
    return Line(content, (label,) * bool(label), value, note, comment)


def looks_like_cells(value: str, names: Collection[str] = ()) -> bool:
    """Whether the value looks too little like words to be anything else."""
    text = _FLOAT.sub("0", value[:_SAMPLE])
    entries = ENTRY.findall(text.rstrip("."))
    if not text or _PROSE.search(text) or _FIELD.search(text):
        return False
    words = [entry for entry in entries if len(entry) > 1 and not entry.isdigit()]
    letters = set(text) & set(ascii_lowercase)
    known = (*BOOLEANS, *COLOR_NAMES, *NO_VALUE, *names)
    has_cell_names = 3 * sum(word in known for word in words) > 2 * len(words)
    opens_a_list = text[0] in "[{(" and not words
    has_only_first_letters = letters <= set("abcdefgh") and not re.search(r"(?<![{0-9^])[0-9]", text)
    repeats_few_letters = len(letters) <= 3 and sum(map(text.count, letters)) > 2 * len(letters)
    has_long_group = any(len(entry) >= _LONGER_THAN_WORDS and entry.isalnum() for entry in entries)
    has_equal_groups = len(entries) > 3 and len(set(map(len, entries[:-1]))) == 1
    return (
        not letters
        or has_cell_names
        or opens_a_list
        or has_only_first_letters
        or repeats_few_letters
        or has_long_group
        or has_equal_groups
    )


def frames_cells(line: Line, symbols: set[str], file_size: int) -> bool:
    """Whether the label or the note of a line stands beside cells, and not beside some other value."""
    label = "".join(line.labels[:1])
    if line.value[0] in "[{(" or _NAMES_CLASS.match(label):
        return True
    if line.is_one_number:
        # A number that is larger than the file cannot be the count of its cells.
        is_large = line.value.isdigit() and int(line.value) > max(file_size, 999)
        return is_large and bool(_NAMES_COLORING.match(label))
    own = without_separators(line.value[:_SAMPLE])
    is_foreign = symbols and own == line.value[:_SAMPLE] and 2 * sum(map(own.count, symbols)) <= len(own)
    if label and is_foreign:
        return bool(_NAMES_COLORING.match(label))
    return not label or bool(_NAMES_CELLS.match(label))


def is_text(line: Line, symbols: set[str]) -> bool:
    """A row with a stray symbol or two is not text: it must be refused, not skipped."""
    text = line.content[:_SAMPLE]
    if line.is_rule or line.is_statement:
        return True
    if re.fullmatch(r"[0-9][^\s:]*", text) or re.match(rf"[0-9a-z]{{{_LONGER_THAN_WORDS}}}", text):
        return False
    if _PROSE.search(text):
        return True
    if _FIELD.search(text) or re.match(r"\"\w*\",", text):
        return not set(text) & set(SYMBOLS) <= symbols
    foreign = [symbol for symbol in text if symbol.isalpha() and symbol not in symbols]
    # Among digits, any letters may be a word. Among letters, "xy" may be two more colors.
    is_word = has_word(text) or (4 * len(foreign) >= len(text) and any(map(str.isdigit, symbols)))
    return len(set(foreign)) > 1 and is_word
