"""The audit: no piece of skipped text may be spelled like the cells, unless its words say what it counts."""

import re
from string import ascii_lowercase, digits

from vdw.colorings.formats.header import LENGTHS, PROBLEM
from vdw.colorings.formats.reading import Sheet, check_limit
from vdw.colorings.formats.symbols import dots_are_cells
from vdw.colorings.formats.tokens import (
    BOOLEANS,
    CLASSES,
    COLOR_NAMES,
    ENTRY,
    WHOLES,
    is_word,
    line_at,
    one_of,
    symbols_in,
    without_separators,
)
from vdw.core.errors import InputError, excerpt
from vdw.core.problem import SYMBOLS

MAX_TEXT_CHARACTERS = 1_000_000

# These say what a number counts. On either side of it: "10 restarts", "restarts: 10".
QUANTITIES = (
    *("n", "length", "size", "cells", "colors", "colours", "solutions", "prime", "root", "mod", "modulo"),
    *("gap", "count", "score", "cost", "time", "elapsed", "seconds", "year", "version", "code", "status"),
    *("restart", "flip", "step", "iteration", "node", "decision", "conflict", "violation", "error"),
    *("progression", "ap", "variable", "clause", "thread", "core", "worker"),
)
# After it: "10 ms", "1 solution".
UNITS = (
    *("cell", "term", "integer", "number", "element", "digit", "point", "period", "word", "pattern"),
    *("s", "ms", "sec", "second", "min", "minute", "h", "hour", "day", "mb", "gb"),
    *("attempt", "tries", "run", "below"),
)
# Before a small one: "run 10", "k = 11".
ORDINALS = (
    *("run", "try", "attempt", "trial", "round", "test", "experiment", "example", "case", "seed", "out"),
    *("table", "figure", "theorem", "section", "appendix", "page", "no", "number", "sheet", "untitled"),
    *("k", "l", "p", "r", "t"),
)
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

# "10", "1,000" or "0.25", but not "0011".
_NUMBER = r"(?:[1-9][0-9]{0,8}+(?:,[0-9]{3})*+|0)(?:\.[0-9]++)?(?:e[-+]?[0-9]++)?(?![0-9])"
# 0 to 999.
_SMALL = r"(?:[1-9][0-9]{0,2}|0)(?!\.*[0-9])"
_COUNTED = QUANTITIES + UNITS + WHOLES + CLASSES
# Pieces that say what they are, each under an example.
_FIGURES = {
    "w(2,3) > 8": PROBLEM.pattern,
    "restarts: 10": rf"\b{one_of(QUANTITIES)}s?(?:\s*+[=:]\s*+|\s++){_NUMBER}",
    "lengths: 3 10": LENGTHS.pattern,
    "run 1 of 10": rf"\b{one_of(ORDINALS)}[\s.#=:\[]++{_SMALL}(?: of {_SMALL})?",
    "solution 1": rf"(?<!the )\b{one_of(WHOLES + CLASSES)} #?(?:[0-9](?![0-9])|{_SMALL}(?=:))",
    "10 restarts": rf"(?<![\w.]){_NUMBER}[ -]?(?:good )?(?:%|{one_of(_COUNTED)}(?:e?s)?\b)",
    "a good coloring": rf"\ba (?:good |valid )?{one_of(WHOLES)}",
    "of [1, 9]": r"(?:\b(?:of|on|in) [\[{]1, ?|[\[{]1[, ]*+\.\.\.?[, ]*+)\w{1,18}[\]}]",
    "0 = red, 1 = blue": rf"(?:\b\w ?= ?{one_of(COLOR_NAMES)}\b[ ,;]*+){{2,}}",
    "2021-10-11": r"\b(?:[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}[./][0-9]{1,2}[./](?:19|20)[0-9]{2})\b",
    "oct 11": rf"\b(?:[0-3]?[0-9] (?={one_of(MONTHS)}\w* 20)|{one_of(MONTHS)}[a-z]{{0,6}} ++[0-3]?[0-9]\b)",
    "in 2021": r"(?:\bin|[a-z],) (?:19|20)[0-9]{2}\b(?!-)",
    "10:01:11": r"\b[0-9]{1,2}:[0-5][0-9](?::[0-5][0-9])?\b",
    "runs/1.txt": r"https?://\S++|(?<![\w/.-])[\w/.-]{1,200}\.(?:txt|csv|json|ya?ml|cnf|cert|out|log|py)\b",
}
_FIGURE = re.compile("|".join(_FIGURES.values()))
# Letters that are no cells: the article of "a good one", and the variable of "c =".
_LONE_LETTER = re.compile(r"(?<=\s)[ai]\.?(?= [a-z]{3}|  )|^\s*[a-z](?= (?:=|<-)$)")
# "0.25", or a number too short to be a row with a typing error.
_PLAIN_NUMBER = re.compile(r"(?:0|[1-9][0-9]*)\.[0-9]+|[1-9][0-9]{0,5}")
_SMALL_ALPHABETS = ("rgb", "xo", "tf", "+-")
_NEARLY = 3 / 4
_SAMPLE = 1000
_LONGEST_TITLE = 10_000


def audit(sheet: Sheet, notation: str) -> None:
    """Refuse the first piece that could be cells. A comment is skipped unread, unless its mark is a cell."""
    are_numbers = notation == "numbers" and all(map(str.isdigit, sheet.distinct))
    spelling = _spelling(sheet) | set(digits * (are_numbers or notation in ("table", "solver", "positions")))
    top = line_at(sheet.body, len(sheet.body) - len(sheet.body.lstrip()))
    asides = [aside for aside in sheet.asides if aside.kind != "comment" or aside.text[0] in spelling]
    check_limit(sum(len(aside.text) for aside in asides), MAX_TEXT_CHARACTERS, "characters of text")
    for line, text, kind in asides:
        refuse_cells_in(text[1:] if kind == "comment" else text, spelling, f"line {line}", line > top)


def _spelling(sheet: Sheet) -> set[str]:
    """The names or the symbols of the cells, and those of colors that the body happens to lack."""
    body, given, is_dotted = sheet.body, (sheet.hints.symbols or "").lower(), dots_are_cells(sheet)
    # One dot stands for all colors of length 2, so the other colors have fewer symbols.
    colors = None if is_dotted and 2 in sheet.claims.lengths else sheet.claims.colors
    entries = set(ENTRY.findall(body.lstrip()[:_SAMPLE]))
    given_names = [name for name in ENTRY.findall(given) if name.isalpha() and name[1:]]
    for names in (BOOLEANS, COLOR_NAMES, given_names):
        if entries.intersection(names) and len(names) > 1:
            return set(names)
    used = symbols_in(body + given)
    symbols = used | set("." * is_dotted)
    if symbols & set(digits):
        return symbols | set(SYMBOLS[: (colors or 2) + ("0" not in symbols)])
    if not symbols.isdisjoint(ascii_lowercase[: colors or 3]):
        symbols.update(ascii_lowercase[: colors or 3])
    return symbols.union(*(alphabet for alphabet in _SMALL_ALPHABETS if used < set(alphabet)))


def is_title(line: str, symbols: str) -> bool:
    """For lists of words or patterns: whether a line is text. Text that could hold an entry is refused."""
    start = line.lower().lstrip("\"'[{( ")
    if not start or start[0].isdigit() or start[0] == "." or set(filter(str.isalnum, start)) <= set(symbols):
        return len(start) > 2 and start[0] in "-=*_" and len(set(start)) == 1
    refuse_cells_in(line, set(symbols))
    return True


def refuse_cells_in(text: str, spelling: set[str], place: str = "the line", is_below: bool = False) -> None:
    if piece := _possible_cells(text[:_LONGEST_TITLE].lower(), spelling, is_below):
        raise InputError(
            f"{place} is text, but its {excerpt(piece)} could be cells: "
            "put cells on a line of their own, and # before text"
        )
    if len(text) > _LONGEST_TITLE:
        raise InputError(f"{place} is text beyond the limit of {_LONGEST_TITLE:,} characters")


def _possible_cells(text: str, spelling: set[str], is_below: bool) -> str | None:
    """The first piece that could be cells. Below the cells, an "a" that starts a line is no article."""
    rest = _LONE_LETTER.sub(" ", without_figures(text if is_below else f" {text}"))
    # A piece is a run of letters, digits, decimal points and the marks that are cells.
    marks = re.escape("".join(symbol for symbol in spelling if not symbol.isalnum()))
    pieces = re.findall(rf"(?:[^\W_]|(?<=[0-9])\.(?=[0-9])|[{marks}\0])++", rest)
    # A number that leads a line below the cells may be more of them, in a color that the rows lack.
    if is_below and rest[:1].isdigit() and not spelling.isdisjoint(digits):
        return str(pieces[0])
    return next((piece for piece in pieces if _is_spelled(piece, spelling)), None)


def without_figures(text: str) -> str:
    return _FIGURE.sub(" ", text)


def is_only_figures(text: str) -> bool:
    """Such as "n = 17, k = 3", or a date."""
    rest = without_figures(text)
    return rest != text and not without_separators(rest).strip(":.")


def _is_spelled(piece: str, spelling: set[str]) -> bool:
    """Like the cells: exactly, with a word stuck to them, or with symbols that the rows happen to lack."""
    unstuck = piece.strip(ascii_lowercase)
    if piece.removesuffix(".0").rstrip(".") in spelling or spelling.issuperset(piece):
        return True
    if len(unstuck) > 3 and spelling.issuperset(unstuck):
        return True
    own = sum(map(spelling.__contains__, piece))
    if _PLAIN_NUMBER.fullmatch(piece) or (is_word(piece) and len(piece) < 6):
        return False
    is_no_word = (piece.isalpha() and not is_word(piece)) or (piece.isdigit() and len(set(piece)) < 4)
    return own >= _NEARLY * len(piece) or (is_no_word and own > 0 and len(piece) > 3)
