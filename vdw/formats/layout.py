"""Dividing plain text into cells, labels, comments and other text.

The division is a guess. It cannot lose cells, since `audit` examines all that is set aside here.
"""

import re
from string import ascii_lowercase

from vdw.errors import InputError, excerpt
from vdw.formats.header import read_titles, take_numeric_header
from vdw.formats.lexicon import ENTRY, symbols_in
from vdw.formats.lines import Line, dissect, frames_cells, is_text, looks_like_cells
from vdw.formats.prose import without_figures
from vdw.formats.reading import Aside, Draft, Hints, check_limit, refuse_pointer
from vdw.formats.tables import pair_up

MAX_WORDY_LINES = 100_000
MAX_WORDY_CHARACTERS = 32_000_000

# Lines that need no closer look: a long run of symbols, or numbers that are not a rule or R's "[6]".
_BARE = re.compile(
    r" *+[0-9a-z]{24,}+ *+|(?!\s*+\[[0-9]{1,9}\]\s++[^\s\[]|[| ]*+--)[-0-9 \t,;|()\[\]{}\"']*+"
)
_MARKS = set("#%/-=*_.+")


def split_text(text: str, hints: Hints) -> Draft:
    """The body keeps the line numbers of the text. Lines without cells are empty in it."""
    lines = pair_up(text.lower()).split("\n")
    wordy = {whole for whole in set(lines) if not _BARE.fullmatch(whole)}
    check_limit(len(wordy), MAX_WORDY_LINES, "lines with words")
    check_limit(sum(map(len, wordy)), MAX_WORDY_CHARACTERS, "characters on lines with words")
    parsed = {whole: dissect(whole) for whole in wordy}
    symbols = symbols_in("".join(whole for whole in lines if whole not in wordy))
    rows = _choose_rows(parsed, symbols, hints, len(text))
    draft = Draft("", has_lines=True)
    for index, whole in enumerate(lines):
        if whole in wordy and rows.get(whole) != whole:
            _set_aside(draft, index + 1, parsed[whole], rows.get(whole))
            lines[index] = rows.get(whole, "")
    filled = [index for index, line in enumerate(lines) if line and ENTRY.search(line)]
    if not filled:
        refuse_pointer(text)
        raise InputError(_why_no_coloring(draft))
    for aside in draft.asides:
        if filled[0] < aside.line - 1 < filled[-1] and not lines[aside.line - 1]:
            shown = excerpt(aside.text)
            raise InputError(f"line {aside.line} is text in the middle of the coloring: {shown}")
    if len(draft.labels) > 1 or not take_numeric_header(draft, lines, filled, hints):
        read_titles(draft, [aside.text for aside in draft.comments + draft.asides + draft.labels])
    draft.body = "\n".join(lines)
    says_sat = any(re.fullmatch("(?:s )?sat(?:isfiable)?", aside.text) for aside in draft.asides)
    draft.is_solver_output = says_sat and "[" not in draft.body
    draft.notes += ["comments skipped"] * bool(draft.comments)
    return draft


def _choose_rows(parsed: dict[str, Line], symbols: set[str], hints: Hints, size: int) -> dict[str, str]:
    """The cells of each line that has some. The plainer lines give the symbols that judge the others."""
    given = (hints.symbols or "").lower()
    open_lines = {whole: line for whole, line in parsed.items() if not (line.is_rule or line.is_statement)}
    names = ENTRY.findall(given)
    likely = {whole: line for whole, line in open_lines.items() if looks_like_cells(line.value, names)}
    rows = {whole: line.value for whole, line in likely.items() if line.value == line.content}
    symbols |= symbols_in("".join(rows.values()))
    rows |= {whole: line.value for whole, line in likely.items() if frames_cells(line, symbols, size)}
    if not rows and not symbols and all(whole in likely for whole in open_lines if parsed[whole].content):
        # With nothing else in the file, even unknown labels must stand before cells.
        rows = {whole: line.value for whole, line in likely.items() if not line.is_one_number}
    symbols |= symbols_in("".join(rows.values()) + given)
    usual = symbols | set(ascii_lowercase[: hints.colors or 0])
    for whole, line in parsed.items():
        if (line.comment or line.is_rule) and _marks_are_cells(whole, symbols):
            rows[whole] = whole
        elif whole not in rows and line.content and not is_text(line, usual):
            rows[whole] = line.content
    return rows


def _marks_are_cells(whole: str, symbols: set[str]) -> bool:
    """As # is in "##..", unless the colors are digits or two other symbols have been seen."""
    new = symbols_in(whole) - symbols
    return not new or (new <= _MARKS and len(new | symbols) <= 2 and not any(map(str.isdigit, symbols)))


def _set_aside(draft: Draft, number: int, line: Line, cells: str | None) -> None:
    if line.comment:
        draft.comments.append(Aside(number, line.comment))
    if cells is None and not line.is_heading:
        if line.content and not line.is_rule:
            draft.asides.append(Aside(number, line.content))
    elif cells != line.content:
        draft.labels += [Aside(number, label) for label in line.labels]
        draft.asides += [Aside(number, line.note)] * bool(line.note)
    count = len(draft.comments) + len(draft.asides) + len(draft.labels)
    check_limit(count, MAX_WORDY_LINES, "lines with words")


def _why_no_coloring(draft: Draft) -> str:
    for aside in draft.asides:
        if cells := re.search("[0-9]{5,}", without_figures(aside.text[:1000])):
            return f"line {aside.line} reads as text: if {excerpt(cells[0])} is cells, give it its own line"
    has_text = draft.asides or draft.labels or draft.comments
    return "the file holds text, but no coloring" if has_text else "the file holds no cells"
