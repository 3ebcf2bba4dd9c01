"""Word lists for the patterns tunnel: the file format, and the lists that ship with vdw."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from vdw.colorings.formats.skipped_text import is_title
from vdw.colorings.formats.tokens import ENTRY, content_lines
from vdw.core.coloring import parse_pattern
from vdw.core.errors import InputError, excerpt
from vdw.core.files import PathLike, data_path, read_text
from vdw.core.problem import SYMBOLS, Problem

MAGIC = "vdw-words"
VERSION = 1
DEFAULT_MAX_GAP = 20
MAX_WORDS = 10_000
MAX_WORD_SIZE = 64

_MAX_FILE_BYTES = 2**22
_SETTING = re.compile(rf"\"?({MAGIC}|max-gap)\b\W*+(.*?)\"?")


@dataclass(frozen=True)
class WordList:
    words: tuple[str, ...]
    max_gap: int = DEFAULT_MAX_GAP

    def text(self) -> str:
        return "\n".join([f"{MAGIC} {VERSION}", f"max-gap {self.max_gap}", *self.words]) + "\n"


def check_words(problem: Problem, words: Iterable[str]) -> tuple[str, ...]:
    """The words in lower case, each once."""
    checked = tuple(dict.fromkeys(parse_pattern(problem, word) for word in words))
    if not checked:
        raise InputError("the list of words is empty")
    if len(checked) > MAX_WORDS or max(map(len, checked)) > MAX_WORD_SIZE:
        raise InputError(f"a tunnel takes at most {MAX_WORDS:,} words of at most {MAX_WORD_SIZE} cells")
    return checked


def parse_words(problem: Problem, text: str) -> WordList:
    """Text above the first word is a title, unless some of it could be a word."""
    if re.match(r'\s*+[\[{]\s*+["{\[\]}]', text):
        raise InputError("the file is JSON, but a word list is plain text, as vdw mine -o writes it")
    colors = SYMBOLS[: problem.colors]
    words: list[str] = []
    settings: dict[str, int] = {}
    for number, line in content_lines(text.lower()):
        content = line.partition("#")[0].strip(" \t,;")
        try:
            if setting := _SETTING.fullmatch(content):
                _take_setting(settings, *setting.groups())
            elif words or not is_title(content, colors):
                words += _words_on(problem, content)
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    return WordList(check_words(problem, words), settings.get("max-gap", DEFAULT_MAX_GAP))


def _take_setting(settings: dict[str, int], name: str, value: str) -> None:
    if not re.fullmatch(r"0*[1-9][0-9]{0,8}", value):
        raise InputError(f"{name} needs a positive number, not {excerpt(value)}")
    if name == MAGIC and int(value) > VERSION:
        raise InputError(f"this word list has version {value}: it needs a newer vdw")
    if settings.setdefault(name, int(value)) != int(value):
        raise InputError(f"{name} is given as {settings[name]} and as {value}, but a list has only one")


def _words_on(problem: Problem, line: str) -> list[str]:
    words = ENTRY.findall(line)
    if len(words) > 2 and max(map(len, words)) == 1:
        raise InputError("the cells of a word must not be separated")
    return [parse_pattern(problem, word) for word in dict.fromkeys(words)]


def read_words(problem: Problem, path: PathLike) -> WordList:
    text = read_text(path, _MAX_FILE_BYTES)
    try:
        return parse_words(problem, text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def shipped_words(problem: Problem) -> WordList | None:
    name = f"tunnel-{'-'.join(map(str, problem.lengths))}.txt"
    path = data_path("patterns", name)
    return read_words(problem, path) if path.is_file() else None
