"""From the text of a file to a coloring, its problem, and an account of how it was read.

1. A certificate, JSON, YAML or a solver's output shows where its cells are; in any other text, a line is a
   row of cells unless, without its comment, markup and label, it holds words (`structured`, `layout`).
2. The rows are decoded in one notation, and a character that is no cell or separator in it is refused
   (`_decode`).
3. The rows must be whole and one: a sign of a missing cell or of a second coloring is refused (`rows`).
4. Text that was set aside is refused if a piece of it is spelled like the cells, unless the words beside
   that piece say what it counts (`audit`).
5. A stated number of cells must fit, and then settles the doubts about second colorings and text
   (`_check_count`, `_settle_doubts`).
"""

from dataclasses import replace
from string import digits

from vdw.colorings.formats.certificate import parse_certificate
from vdw.colorings.formats.dots import DOT, shared_mark
from vdw.colorings.formats.exponents import expand_exponents, has_exponents
from vdw.colorings.formats.folded import unfold_palindrome, unfold_period
from vdw.colorings.formats.layout import split_text
from vdw.colorings.formats.models import decode_model, find_model
from vdw.colorings.formats.numbers import decode_numbers, decode_positions, guess_format
from vdw.colorings.formats.reading import Claims, Draft, Hints, Reading, check_text_size
from vdw.colorings.formats.rows import refuse_cut, refuse_empty_field, second_coloring
from vdw.colorings.formats.skipped_text import audit, spelling_of
from vdw.colorings.formats.structured import read_document
from vdw.colorings.formats.symbols import decode_symbols
from vdw.colorings.formats.tables import decode_table, take_column_names
from vdw.colorings.formats.values import decode_floats, decode_values, drop_final_period
from vdw.core.errors import InputError, counted
from vdw.core.problem import Problem, is_list

_OVERRULE = "; --ignore-header overrules the file"
_LINES_NAMED = 5


def parse_coloring(text: str, hints: Hints | None = None) -> Reading:
    """Read any of the formats in docs/colorings.md but a recipe."""
    hints = hints or Hints()
    check_text_size(text)
    draft = parse_certificate(text)
    reading = None if draft else read_document(text, lambda value: _read(value, hints))
    if not reading:
        colors = reconcile(Claims(), hints).colors
        reading = _read(draft or find_model(text) or split_text(text, replace(hints, colors=colors)), hints)
    return replace(reading, text=text)


def _read(draft: Draft, hints: Hints) -> Reading:
    if hints.ignore_header:
        draft.claims = Claims()
    expected = reconcile(draft.claims, hints)
    colors = _decode(draft, expected, hints)
    lengths = _apply_pair(draft.claims.pair, expected.lengths, colors)
    problem = Problem(lengths * colors if len(lengths) == 1 else lengths) if lengths else None
    # Over a part of a coloring, a header may count the part or the whole.
    whole = hints.n if draft.claims.n == len(draft.body) or hints.n is not None else draft.claims.n
    if hints.palindrome:
        unfold_palindrome(draft, whole)
    elif hints.cyclic:
        unfold_period(draft, whole, problem)
    else:
        _check_count(len(draft.body), expected.n, hints)
    row_cells = None if hints.palindrome or hints.cyclic else draft.row_cells
    return Reading(draft.body, colors, problem, "; ".join(draft.notes), row_cells)


def reconcile(header: Claims, hints: Hints, remedy: str = _OVERRULE) -> Claims:
    """What the header and the flags state together. They must not disagree."""
    flags = Claims(colors=hints.colors, n=hints.n)
    if hints.length is not None:
        problem = Problem.parse(hints.length, hints.colors)
        listed = Claims(problem.lengths, problem.colors, hints.n)
        flags = listed if is_list(hints.length) else replace(flags, lengths=problem.lengths[:1])
    if len(header.lengths) > 1 and header.colors != len(header.lengths):
        stated = counted(header.colors or 0, "color")
        raise InputError(f"the header states {stated} but {len(header.lengths)} lengths")
    for colors in (header.colors, flags.colors):
        if colors is not None:
            Problem.parse(1, colors)
    if header.colors and flags.colors and header.colors != flags.colors:
        raise InputError(f"{flags.colors} colors disagree with the header's {header.colors}{remedy}")
    if header.lengths and flags.lengths and _short(header.lengths) != _short(flags.lengths):
        raise InputError(f"-l {hints.length} disagrees with the header's {_short(header.lengths)}{remedy}")
    if None not in (header.n, flags.n) and header.n != flags.n and not (hints.palindrome or hints.cyclic):
        raise InputError(f"-n {flags.n} disagrees with the header's {header.n}{remedy}")
    n = header.n if flags.n is None else flags.n
    return Claims(flags.lengths or header.lengths, flags.colors or header.colors, n)


def _short(lengths: tuple[int, ...]) -> str:
    return ",".join(map(str, lengths[:1] if len(set(lengths)) == 1 else lengths))


def _decode(draft: Draft, expected: Claims, hints: Hints) -> int:
    """Rewrite the body over 0-9a-z, and return the number of colors."""
    draft.body = draft.body.lower()
    draft.format = hints.format or draft.format
    if hints.palindrome and expected.n is not None:
        expected = replace(expected, n=(expected.n + 1) // 2)
    is_dotted = shared_mark(draft.body, expected.lengths) == DOT
    draft.dots_are_cells = is_dotted or hints.allow_open or DOT in (hints.symbols or "")
    drop_final_period(draft)
    take_column_names(draft)
    spelling = spelling_of(draft, None if is_dotted else expected.colors, hints)
    if draft.format in ("exponents", "tex") or (draft.format is None and has_exponents(draft.body)):
        kind = "exponents"
    else:
        refuse_cut(draft)
        decode_floats(draft)
        if decode_table(draft, expected.colors):
            spelling.update(digits)
        hints = decode_values(draft, expected, hints)
        kind = draft.format or guess_format(draft, expected.colors)
    second = None
    if kind == "exponents":
        second = second_coloring(draft, expected.n, has_groups=True)
        expand_exponents(draft)
    elif kind in ("solver", "one-hot"):
        decode_model(draft, expected, hints)
    elif kind == "positions":
        refuse_empty_field(draft, are_positions=True)
        decode_positions(draft, expected, hints.first_cell)
    else:
        refuse_empty_field(draft)
        if kind == "numbers":
            decode_numbers(draft)
        second = second_coloring(draft, expected.n)
    colors = decode_symbols(draft, expected, hints)
    if kind not in ("symbols", "exponents"):
        spelling.update(digits)
    # Positions fit any n that is large enough.
    _settle_doubts(draft, None if kind == "positions" else expected.n, second, spelling)
    return colors


def _settle_doubts(draft: Draft, n: int | None, second: str | None, spelling: set[str]) -> None:
    cells = len(draft.body)
    if n == cells:
        draft.row_cells = None
    elif second:
        raise InputError(
            f"{second}: give each its own file, or give -n {cells} if all {cells:,} cells are one"
        )
    else:
        audit(draft, spelling)
    if skipped := sorted({aside.line for aside in draft.asides}):
        more = ", ..." * (len(skipped) > _LINES_NAMED)
        lines = ", ".join(map(str, skipped[:_LINES_NAMED]))
        draft.notes.append(f"text skipped on {'lines' if len(skipped) > 1 else 'line'} {lines}{more}")


def _apply_pair(pair: tuple[int, ...], lengths: tuple[int, ...], colors: int) -> tuple[int, ...]:
    """W(a,b) is written for a colors of length b, for b colors of length a, and for two lengths."""
    if not pair:
        return lengths
    meanings: list[tuple[int, ...]] = [(length,) for count, length in (pair, pair[::-1]) if count == colors]
    if colors == 2 and not meanings:
        meanings.append(pair)
    if not lengths:
        return meanings[0] if meanings else ()
    if _short(lengths) not in map(_short, meanings):
        raise InputError(
            f"{colors} colors of length {_short(lengths)} disagree with the header's "
            f"W({pair[0]},{pair[1]}){_OVERRULE}"
        )
    return lengths


def _check_count(cells: int, n: int | None, hints: Hints) -> None:
    if n is None or n == cells:
        return
    source, remedy = ("the header says", _OVERRULE) if hints.n is None else ("-n is", "")
    if n in (2 * cells - 1, 2 * cells):
        remedy = "; if it is half of a palindrome, give --palindrome"
    elif 0 < 2 * cells <= n and n % cells <= 1:
        remedy = "; if it is one period, give --cyclic"
    raise InputError(f"the coloring has {counted(cells, 'cell')}, but {source} {n:,}{remedy}")
