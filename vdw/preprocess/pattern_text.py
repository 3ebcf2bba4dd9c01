"""Patterns as text, one to a line, under remarks such as "# L=6 n=240 avoid=00000,11111".

Text claims nothing about what it covers, so searching it gives counts and a lower bound, never a value.
"""

import hashlib
import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from vdw.colorings.formats.skipped_text import is_title, refuse_cells_in
from vdw.colorings.formats.tokens import ENTRY, content_lines
from vdw.core.coloring import OPEN_SYMBOL, parse_pattern
from vdw.core.errors import InputError, counted, excerpt
from vdw.core.problem import SYMBOLS, Problem
from vdw.preprocess.cover import Case, Cover
from vdw.preprocess.pattern_set import PatternSet

MAX_WINDOW = 100_000
MAX_LINES = 10_000_000
MAX_LINE_CHARACTERS = 10 * MAX_WINDOW

# A list goes on after a comma and a space, unless a word follows, as in "L=4, 20 patterns".
_SETTING = re.compile(
    r"\b(k|l|n|avoid|rim)\s*+=\s*+"
    r"([0-9a-z]++(?:,[0-9a-z]++(?!\s*=)|, ++[0-9]\w*+(?! ++\w++(?!\s*=)))*+)(?!\s*=)",
    re.IGNORECASE,
)
_SEPARATED_CELLS = re.compile(r"(?:[0-9a-zA-Z.][\s,;|]++){3,}+[0-9a-zA-Z.]?")
_FIGURE = re.compile(r"(?:0|[1-9][0-9]*)(?:\.[0-9]+)?")
_FIELD_END = re.compile(r"[\s,;|]")


def pattern_lines(patterns: PatternSet, span: range) -> Iterator[str]:
    cover = patterns.cover
    lengths = ",".join(map(str, cover.problem.lengths))
    for number, indices in groupby(span, lambda index: cover.locate(index)[0]):
        case = cover.cases[number]
        avoid = f" rim={case.rim} avoid={','.join(case.avoid)}" if case.avoid else ""
        yield f"# K={cover.problem.colors} L={lengths} n={case.window}{avoid}"
        yield from (patterns[index] or "." for index in indices)


def parse_patterns(
    text: str, name: str, problem: Problem | None = None, window: int | None = None
) -> PatternSet:
    """The first field of each line is a pattern. `problem` and `window` overrule what the text says."""
    reader = _Reader(problem, window)
    if re.match(r'\s*+[\[{]\s*+["{\[]', text):
        raise InputError(f"{name} is JSON, but a list has one pattern to a line, as vdw patterns prints it")
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{name} has more than the limit of {MAX_LINES:,} lines")
    for number, line in content_lines(text):
        try:
            reader.take(line)
        except InputError as error:
            raise InputError(f"{name}, line {number}: {error}") from None
    if reader.problem is None or not reader.groups:
        raise InputError(f"{name} holds no patterns")
    cases = tuple(replace(case, count=len(words)) for case, words in reader.groups)
    cover, words = Cover(reader.problem, cases), tuple(tuple(words) for _, words in reader.groups)
    digest = hashlib.sha256(json.dumps([cover.to_json(), words], sort_keys=True).encode())
    return PatternSet(cover, words, digest.hexdigest())


def _starts_like_a_pattern(field: str) -> bool:
    return field[:1].isdigit() or field.startswith(OPEN_SYMBOL)


class _Reader:
    def __init__(self, problem: Problem | None, window: int | None) -> None:
        self.problem = problem
        self.groups: list[tuple[Case, list[str]]] = []
        self._given_problem, self._given_window = problem, window
        self._settings: dict[str, str] = {}
        self._case: Case | None = None

    def take(self, line: str) -> None:
        if len(line) > MAX_LINE_CHARACTERS:
            raise InputError(f"the line is beyond the limit of {MAX_LINE_CHARACTERS:,} characters")
        content = line.partition("#")[0].strip()
        field, *rest = _FIELD_END.split(content, maxsplit=1)
        field = field.strip("\"'")
        if not content or ("=" in content and not _starts_like_a_pattern(field)):
            if "=" in line:
                self._take_settings(line)
            if content:
                refuse_cells_in(_SETTING.sub(" ", content), set(self._symbols()))
        elif content.strip(",;|\t \"'") and (
            self.groups or not field or not is_title(content, self._symbols())
        ):
            if rest:
                self._check_remark(content, field, rest[0])
            self._take_pattern(field)

    def _symbols(self) -> str:
        """Before the problem is known, two colors."""
        problem = self._problem() if self._given_problem or "l" in self._settings else None
        return SYMBOLS[: problem.colors if problem else 2] + OPEN_SYMBOL

    def _check_remark(self, content: str, pattern: str, remark: str) -> None:
        """What follows a pattern may be a count or a time, but not cells."""
        if _SEPARATED_CELLS.fullmatch(content):
            raise InputError("the cells of a pattern must not be separated")
        for entry in ENTRY.findall(remark.lower()):
            is_figure = len(entry) == 1 or (_FIGURE.fullmatch(entry) and len(entry) < len(pattern))
            if not is_figure and set(entry) <= set(self._symbols()) and not entry.isalpha():
                raise InputError(
                    f"{excerpt(entry)} could be cells: put one pattern on a line, and # before text"
                )

    def _take_settings(self, line: str) -> None:
        settings = {key.lower(): value.replace(" ", "") for key, value in _SETTING.findall(line)}
        settings = {key: value for key, value in settings.items() if key == "avoid" or value[0].isdigit()}
        if "n" in settings:
            self._settings = {key: value for key, value in self._settings.items() if key in ("k", "l")}
        if settings:
            self._settings |= settings
            self._case = None

    def _take_pattern(self, field: str) -> None:
        if self._case is None:
            self._case = self._next_case()
        assert self.problem
        pattern = parse_pattern(self.problem, field, allow_open=True)
        if len(pattern) > self._case.window:
            raise InputError(f"a pattern of {len(pattern)} cells does not fit in {self._case.window}")
        if not self.groups or self.groups[-1][0] != self._case:
            self.groups.append((self._case, []))
        self.groups[-1][1].append(pattern)

    def _next_case(self) -> Case:
        problem = self._problem()
        if self.problem not in (None, problem):
            raise InputError(f"patterns for {problem} follow patterns for {self.problem}")
        self.problem = problem
        window = self._given_window or self._number("n")
        if not window:
            raise InputError(
                "the window is not given: pass --window, or start with a line like '# L=6 n=240'"
            )
        words = self._settings["avoid"].split(",") if "avoid" in self._settings else []
        rim = self._number("rim") or 0
        if 2 * rim > window:
            raise InputError(f"a rim of {counted(rim, 'cell')} at each end does not fit in {window}")
        return Case(window, 0, tuple(parse_pattern(problem, word) for word in words), rim)

    def _problem(self) -> Problem:
        if self._given_problem:
            return self._given_problem
        if "l" not in self._settings:
            raise InputError("the problem is not given: pass -l, or start with a line like '# L=6 n=240'")
        return Problem.parse(self._settings["l"], self._number("k"))

    def _number(self, key: str) -> int | None:
        value = self._settings.get(key)
        if value is not None and not (value.isdigit() and len(value) < 10 and int(value) <= MAX_WINDOW):
            raise InputError(f"{key} must be one number up to {MAX_WINDOW:,}, not {excerpt(value)}")
        return None if value is None else int(value)
