"""The rule for skipping text: none of it may be cells.

A number is harmless if it is not spelled like the cells, or if the words beside it say what it counts.
"""

import re
from collections.abc import Collection

from vdw.errors import InputError, excerpt
from vdw.formats.lexicon import COLOR_NAMES, NO_VALUE

_NUMBER = r"(?:[1-9][0-9]*+(?:,[0-9]{3})*+|0)(?:\.[0-9]++)?(?:e[-+]?[0-9]++)?(?![0-9])"
_SMALL = r"(?:[1-9][0-9]{0,2}|0)(?![0-9])"
_UNITS = (
    "cell|colou?r|colou?ring|term|ap|class|integer|number|element|digit|point|period|word|pattern|solution|model"
    "|restart|flip|step|iteration|node|decision|conflict|variable|clause|attempt|trie|run|thread|core|worker"
    "|s|ms|sec|second|min|minute|h|hour|day|mb|gb"
)
_QUANTITIES = (
    "n|length|size|cells|colou?rs|time|elapsed|seconds|year|prime|root|mod|modulo|gap|count|score|cost"
    "|restarts|flips|steps|iterations|nodes|decisions|conflicts|violations|solutions|threads|workers|version"
    "|code|status"
)
_ORDINALS = (
    "run|try|attempt|trial|round|restart|step|test|experiment|example|case|table|figure|theorem|section|appendix"
    "|page|no|number|colou?r|class|block|part|set|row|sheet|list|untitled"
)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_FIGURE = re.compile(
    "|".join(
        [
            # The problem, its range, and a legend.
            rf"\b(?:vd)?w\s*+\([\w\s,;^]{{1,200}}\)(?:\s*+(?:>=|[>=\u2265]|\?\?|\\geq?)\s*+{_NUMBER})?",
            rf"\b(?:l|lengths)\s*+[=:]\s*+{_SMALL}(?:[ ,]++{_SMALL}){{1,35}}(?!,?\s*[0-9])",
            rf"\b[klprt]\s*+[=:]\s*+{_SMALL}",
            r"[\[{]\s*+1\s*+,?\s*+(?:\.\.\.?|,)[\s,]*+(?:n|[0-9]{1,18})\s*+[\]}]",
            rf"\b[0-3a-d] ?= ?(?:{'|'.join(COLOR_NAMES)})\b|\bcolou?rs (?:\w, )*+\w and \w\b",
            r"\b(?:symbols|alphabet)[ :=]++\w(?:[ ,]*+\w\b){1,35}",
            # Numbers after their name, or before their unit.
            rf"\b(?:{_QUANTITIES})(?:\s*+[=:]\s*+|\s++){_NUMBER}",
            rf"\b(?:{_ORDINALS})\.?\s++#?{_SMALL}(?: of {_SMALL})?",
            rf"(?<!the )\b(?:solution|answer|result|model|colou?ring) #?(?:[0-9](?![0-9])|{_SMALL}(?=:))",
            rf"\bseed\s*+[=:]?\s*+(?:{_SMALL}|(?=1[01]*[2-9]|[2-9])[0-9]{{4,10}}\b)",
            rf"\b[a-z]\w{{0,20}}=(?=\S++\s++\w+=){_SMALL}",
            rf"(?<![\w.]){_NUMBER}[ -]?(?:%|(?:{_UNITS})(?:e?s)?\b)",
            # Dates, times, addresses, file names and initials.
            r"\b(?:[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}[./][0-9]{1,2}[./](?:19|20)[0-9]{2})\b",
            rf"\b[0-3]?[0-9] {_MONTH}(?= [12][0-9]{{3}})|\b{_MONTH} ++[0-3]?[0-9]\b",
            r"(?<=[a-z] )[0-9]{1,2}:[0-5][0-9]\b(?!:)|\b[0-9]{1,2}:[0-5][0-9]:[0-5][0-9]\b",
            r"(?<=[a-z,)] )(?:19[0-9]{2}|20[0-3][0-9])\b(?!,?\s*[0-9])",
            r"https?://\S++|(?<![\w/.-])[\w/.-]{1,200}\.[a-z]{2,4}\b|(?<=[:y] )[a-z]\. (?=[a-z]{3})",
        ]
    )
)
# At the start of a line below the cells, "a" is a cell unless the next word shows it to be an article.
_ARTICLE = re.compile(r"(?<=\s)[ai](?= [a-z]{3}|  )|^a(?= (?:good|valid|new|long|colou?r|cert|solution))")
_VARIABLE = re.compile(r"^\s*[a-z](?= (?:=|<-)$)")
_VOWELS = frozenset("aeiou")
_LONGEST_TITLE = 10_000
_NEARLY = 3 / 4


def without_figures(text: str) -> str:
    return _FIGURE.sub(" ", text)


def has_word(text: str) -> bool:
    return any(len(set(word)) > 2 and _VOWELS & set(word) for word in re.findall("[a-z]+", text))


def is_title(line: str, symbols: str) -> bool:
    """For lists of words or patterns: whether a line is text. Text that could hold an entry is refused."""
    start = line.lower().lstrip("\"'[{( ")
    if not start or start[0].isdigit() or start[0] == "." or set(re.findall(r"\w", start)) <= set(symbols):
        return bool(re.fullmatch(r"([-=*_])\1\1+", start))
    refuse_cells_in(line, symbols)
    return True


def refuse_cells_in(line: str, symbols: str) -> None:
    if len(line) > _LONGEST_TITLE:
        raise InputError(f"a line of text is beyond the limit of {_LONGEST_TITLE:,} characters")
    if piece := possible_cells(line, symbols):
        raise InputError(
            f"the line is text, but its {excerpt(piece)} could be cells: put them on a line of their own, "
            "and # before text"
        )


def possible_cells(
    text: str, symbols: Collection[str], names: Collection[str] = (), is_below: bool = False
) -> str | None:
    """The first piece of the text that could be cells, written with the symbols or the names."""
    rest = _ARTICLE.sub(" ", without_figures(text.lower() if is_below else f" {text.lower()}"))
    rest = _VARIABLE.sub(" ", rest)
    marks = re.escape("".join(symbol for symbol in symbols if not symbol.isalnum()))
    if rest.strip(" \t,;\"'") in NO_VALUE:
        return rest.strip()
    for piece in re.findall(rf"(?:[^\W_]|(?<=[0-9])\.(?=[0-9])|[{marks}\0])++", rest):
        if piece in names or _is_spelled(piece, symbols) or _is_spelled(piece.rstrip("."), symbols):
            return str(piece)
    return None


def _is_spelled(piece: str, symbols: Collection[str]) -> bool:
    """In the symbols, or so nearly that it may be cells with a typing error or a word stuck to them."""
    own = sum(piece.count(symbol) for symbol in symbols)
    if own == len(piece):
        return own > 0
    if own and len(piece) > 3 and piece.isalpha() and piece.isascii() and not has_word(piece):
        return True
    if re.fullmatch(r"(?:0|[1-9][0-9]*)\.[0-9]+", piece):
        return False
    if re.fullmatch(r"[1-9][0-9]{0,5}|[a-z]{1,5}", piece) or (piece.isalpha() and own + 1 < len(piece) < 13):
        return False
    runs = re.findall("[0-9]{4,}", piece)
    is_stuck = len(runs) == 1 and set(runs[0]) <= set(symbols) and piece.replace(runs[0], "").isalpha()
    return is_stuck or own >= _NEARLY * len(piece)
