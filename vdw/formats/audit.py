"""The last word on a reading: nothing that was set aside may be cells, and the cells are one coloring."""

from dataclasses import dataclass, replace
from string import ascii_lowercase, digits

from vdw.errors import InputError, excerpt
from vdw.formats.lexicon import BOOLEANS, COLOR_NAMES, ENTRY, symbols_in
from vdw.formats.prose import possible_cells
from vdw.formats.reading import Aside, Draft, Hints, check_limit
from vdw.problem import SYMBOLS

MAX_TEXT_CHARACTERS = 1_000_000

_SAMPLE = 1000
_LINES_NAMED = 5


@dataclass(frozen=True)
class Spelling:
    """What cells look like in a file, and the line of its first ones."""

    symbols: frozenset[str]
    names: frozenset[str]
    first_line: int


def spelling_of(body: str, colors: int | None, hints: Hints) -> Spelling:
    """The symbols of the body, and those that its colors may have without being in it."""
    start = ENTRY.search(body)
    position = start.start() if start else 0
    first_line = body.count("\n", 0, position) + 1
    given = (hints.symbols or "").lower()
    entries = set(ENTRY.findall(body[position : position + _SAMPLE]))
    for names in (
        BOOLEANS,
        COLOR_NAMES,
        [name for name in ENTRY.findall(given) if name.isalpha() and name[1:]],
    ):
        if entries.intersection(names) and len(names) > 1:
            return Spelling(frozenset(), frozenset(names), first_line)
    symbols = symbols_in(body + given) | set("." * hints.dots_are_cells)
    if symbols & set(digits):
        symbols |= set(SYMBOLS[: (colors or 2) + ("0" not in symbols)])
    elif symbols & set(ascii_lowercase[: colors or 2]):
        symbols |= set(ascii_lowercase[: colors or 2])
    return Spelling(frozenset(symbols), frozenset(), first_line)


def audit(draft: Draft, kind: str, spelling: Spelling, second: int | None, n: int | None) -> None:
    """`second` is the line where another coloring may start. A stated `n` that fits settles all doubts."""
    cells = len(draft.body)
    # Positions fit any n that is large enough.
    if n != cells or kind == "positions":
        if second:
            place = f"line {second}" if draft.has_lines else "a later row"
            raise InputError(
                f"{place} may start a second coloring: "
                f"give each its own file, or give -n {cells} if all {cells:,} cells are one"
            )
        numbers = digits * (kind not in ("symbols", "exponents"))
        _refuse_cells_in_text(draft, replace(spelling, symbols=spelling.symbols.union(numbers)))
    if skipped := sorted({aside.line for aside in draft.asides}):
        more = ", ..." * (len(skipped) > _LINES_NAMED)
        draft.notes.append(f"text skipped on line {', '.join(map(str, skipped[:_LINES_NAMED]))}{more}")


def _refuse_cells_in_text(draft: Draft, spelling: Spelling) -> None:
    # A comment is skipped unread, unless its mark is also a cell.
    doubtful = [Aside(one.line, one.text[1:]) for one in draft.comments if one.text[0] in spelling.symbols]
    asides = sorted(draft.labels + draft.asides + doubtful, key=lambda aside: aside.line)
    check_limit(sum(len(aside.text) for aside in asides), MAX_TEXT_CHARACTERS, "characters of text")
    for aside in asides:
        is_below = aside.line > spelling.first_line
        if piece := possible_cells(aside.text, spelling.symbols, spelling.names, is_below):
            raise InputError(
                f"line {aside.line} is text, but its {excerpt(piece)} could be cells: "
                "put cells on a line of their own, and # before text"
            )
