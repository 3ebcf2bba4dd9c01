"""Word lists for the patterns tunnel: the file format, and the lists that ship with vdw."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from vdw.coloring import parse_pattern
from vdw.errors import InputError, excerpt
from vdw.files import PathLike, data_path, read_text
from vdw.problem import SYMBOLS, Problem

MAGIC = "vdw-words"
VERSION = 1
DEFAULT_MAX_GAP = 20
MAX_WORDS = 10_000
MAX_WORD_SIZE = 64

_MAX_FILE_BYTES = 2**22
_SETTING = re.compile(rf"({MAGIC}|max-gap)\b\W*(.*)")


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
    lines = [content for line in text.lower().split("\n") if (content := line.partition("#")[0].strip())]
    words: list[str] = []
    max_gap = DEFAULT_MAX_GAP
    for index, line in enumerate(lines):
        tokens = re.findall(r"[^\s,;\"]+", line)
        if setting := _SETTING.fullmatch(line):
            name, value = setting.groups()
            if not re.fullmatch(r"0*[1-9][0-9]{0,8}", value):
                raise InputError(f"{name} needs a positive number, not {excerpt(value)}")
            if name == "max-gap":
                max_gap = int(value)
            elif int(value) > VERSION:
                raise InputError(f"this word list has version {value}: it needs a newer vdw")
        elif index or line[0].isdigit() or set("".join(tokens)) <= set(SYMBOLS[: problem.colors]):
            # Any other first line is a title.
            words += tokens
    return WordList(check_words(problem, words), max_gap)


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
