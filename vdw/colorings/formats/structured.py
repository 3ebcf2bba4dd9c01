"""Colorings inside JSON and YAML: each value under a key that names cells is read, and they must agree."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain, filterfalse, islice
from typing import Any, NamedTuple

from vdw.colorings.formats.header import claims_of, whole_number
from vdw.colorings.formats.reading import Aside, Draft, Reading, check_version, refuse_pointer
from vdw.colorings.formats.tables import pair_up
from vdw.colorings.formats.tokens import find_line, line_at, one_of, symbols_in
from vdw.colorings.formats.vocabulary import WHOLES
from vdw.core.errors import InputError, counted, excerpt
from vdw.core.problem import SYMBOLS

COLORING_FORMAT = "vdw coloring"
VERSION = 1
MAX_YAML_CHARACTERS = 4_000_000
MAX_YAML_ENTRIES = 100_000

_CELL_KEYS = ("coloring", "colouring", "certificate", "witness", "solution", "data", "word", "sequence")
_POSITION_KEYS = ("partition", "classes", "blocks", "positions")
# Under these keys, a text is a remark or a count.
_NO_TEXT_KEYS = ("positions", "cells", "model", "colors", "colours")
_NO_CLASSES = ("lengths", "colors", "colours")
_KEYS = (*_CELL_KEYS, *_POSITION_KEYS, *_NO_TEXT_KEYS)
# The first kind of key that a document has counts. The last is "best_certificate", but not "sha256_coloring".
_KINDS_OF_KEY = (
    one_of(_CELL_KEYS),
    one_of(_KEYS),
    rf"(?!.*(?:sha[0-9]|md5|hash)).*{one_of(WHOLES)}(?<!model)(?:.?(?:str|string|list))?",
)
# {"n": or [{"n": or, from Python, {'n':
_JSON_START = r"""[ \t]*+(?:\[\s*+)?\{\s*+(?:["}]|'\w++':)"""
# "coloring:"
_YAML_KEY = rf"[ \t]*+{one_of(_KEYS)}:(?!\S)"
# "submitted_by:"
_ANY_KEY = r"[ \t]*+[\w-]{1,100}+:(?!\S)"
# "---", a comment, or an empty line.
_NO_TITLE = re.compile(r"[-\s]*+(?:$|#|%|//)")
_MAX_DEPTH = 3
_MOST_VALUES = 100


class _Value(NamedTuple):
    """What may be the coloring, with the keys that lead to it and the fields passed on the way."""

    path: tuple[str, ...]
    body: Any
    fields: Mapping[str, Any]


def parse_json(text: str) -> dict[str, Any] | None:
    """The JSON object in the text, perhaps under a title. None if there is none."""
    start = find_line(_JSON_START, text)
    if not start:
        return None
    source = "\n" * (line_at(text, start.start()) - 1) + text[start.start() :]
    if '"' not in source:
        # As Python prints a dictionary.
        source = source.replace("'", '"').lower()
    try:
        parsed = json.loads(source, object_pairs_hook=_each_key_once)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        if isinstance(error, json.JSONDecodeError) and re.match(r",?\s*\{", error.doc[error.pos :][:100]):
            raise InputError(
                f"line {error.lineno} starts a second JSON object: give each its own file"
            ) from None
        raise InputError(f"the file is not valid JSON: {error}") from None
    documents: list[dict[str, Any]] = parsed if isinstance(parsed, list) else [parsed]
    if len(documents) > 1:
        raise InputError(
            f"the JSON is a list of {counted(len(documents), 'item')}: give each coloring its own file"
        )
    return documents[0]


def read_document(text: str, read: Callable[[Draft], Reading]) -> Reading | None:
    """None if the text is neither JSON nor YAML with a coloring. It may then be a plain text with labels."""
    if (document := parse_json(text)) is not None:
        language, start = "JSON", find_line(_JSON_START, text)
    elif document := _parse_yaml(text):
        language, start = "YAML", find_line(_ANY_KEY, text)
    else:
        return None
    values = _values(document)
    if not values and _is_keyed_by_cell_or_color(document):
        values = [_Value(("(top)",), document, {})]
    if not values:
        refuse_pointer(json.dumps(document, indent=0))
        raise InputError(f'the {language} holds no coloring: expected a key such as "coloring"')
    draft = _draft(values[0], language)
    above = enumerate(text[: start.start() if start else 0].lower().split("\n"), 1)
    draft.asides = [Aside(number, line) for number, line in above if not _NO_TITLE.match(line)]
    reading = read(draft)
    # Under any key, "0011" looks like cells and like no number.
    for key, body in islice(values[0].fields.items(), _MOST_VALUES):
        if isinstance(body, str) and re.fullmatch("0[0-9]{2,}", body) and body != values[0].body:
            values.append(_Value((key,), body, values[0].fields))
    for other in values[1:]:
        key, cells = other.path[-1], ""
        with suppress(InputError):
            cells = read(replace(_draft(other, language), claims=draft.claims)).coloring
        if _by_first_use(cells) == _by_first_use(reading.coloring):
            continue
        is_alike = symbols_in(str(other.body)) <= symbols_in(str(values[0].body))
        if cells and (is_alike or len(cells) == len(reading.coloring)):
            raise InputError(
                f"line {line_at(text, text.lower().rfind(key))} has the key {excerpt(key)}, whose "
                f"{excerpt(str(other.body))} could be cells of another coloring: leave one in the file"
            )
        reading = replace(reading, how=f"{reading.how}; key {excerpt(key)} skipped")
    return reading


def _by_first_use(coloring: str) -> str:
    used = "".join(dict.fromkeys(coloring))
    return coloring.translate(str.maketrans(used, SYMBOLS[: len(used)]))


def _each_key_once(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """Parsers keep the last of two equal keys, and say nothing."""
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if fields.setdefault(key, value) != value:
            raise InputError(f"the key {excerpt(key)} stands twice, as if the file held two colorings")
    return fields


def _parse_yaml(text: str) -> dict[str, Any] | None:
    if len(text) > MAX_YAML_CHARACTERS:
        # The parser would take minutes. What `vdw convert` writes ends in its cells.
        head, _, cells = text.partition("\ncoloring: |\n")
        fields = _parse_yaml(f"{head}\ncoloring: '0'") if len(head) < MAX_YAML_CHARACTERS // 2 else None
        return fields and {**fields, "coloring": cells}
    if not find_line(_YAML_KEY, text) or not (start := find_line(_ANY_KEY, text)):
        return None
    if sum(map(text.count, ",:-[{")) > MAX_YAML_ENTRIES:
        return None
    import yaml

    # The base loader leaves scalars as text: otherwise 0011 would be an octal number.
    class Loader(yaml.BaseLoader):
        def construct_mapping(self, node: Any, deep: bool = False) -> Any:
            return _each_key_once((str(key), value) for key, value in self.construct_pairs(node, deep))

    try:
        document = yaml.load(text[start.start() :].expandtabs(2), Loader)
    except InputError:
        raise
    except (yaml.YAMLError, RecursionError, ValueError, OverflowError):
        return None
    return document if isinstance(document, dict) and _values(document) else None


def _values(document: Mapping[str, Any]) -> list[_Value]:
    """Those under the first kind of key that has any."""
    found = (list(islice(_under(kind, _Value((), document, {})), _MOST_VALUES)) for kind in _KINDS_OF_KEY)
    return next(filter(None, found), [])


def _under(kind: str, outer: _Value) -> Iterator[_Value]:
    own = {key.lower(): body for key, body in outer.body.items()}
    fields = {**outer.fields, **own}
    for key in dict.fromkeys([*filter(own.__contains__, _KEYS), *filterfalse(str.isdigit, own)]):
        value = _Value((*outer.path, key), own[key], fields)
        if re.fullmatch(kind, key[-100:]) and _may_be_cells(key, value.body):
            yield value
        elif key in _KEYS and isinstance(value.body, dict) and len(outer.path) < _MAX_DEPTH:
            yield from _under(kind, value)


def _may_be_cells(key: str, body: object) -> bool:
    if isinstance(body, list):
        are_names = key in ("colors", "colours") and len(set(map(str, body))) == len(body)
        return bool(body) and not are_names
    if isinstance(body, dict):
        return _is_keyed_by_cell_or_color(body) and set(_KEYS).isdisjoint(body)
    return isinstance(body, str) and bool(body) and key not in _NO_TEXT_KEYS


def _draft(value: _Value, language: str) -> Draft:
    path, body, fields = value
    if isinstance(body, str) and len(body) < 1000:
        refuse_pointer(f": {body}")
    draft = Draft(_as_text(body), notes=[f"{language} key {'.'.join(path)}"])
    if fields.get("format") == COLORING_FORMAT:
        check_version(whole_number(fields.get("version")), VERSION, "coloring")
        draft.format, draft.alphabet = "symbols", SYMBOLS
    elif isinstance(body, dict) and isinstance(next(iter(body.values())), list):
        # Of the name of a class, only its number matters.
        draft.format, draft.labels = (
            "positions",
            [Aside(1, "".join(re.findall("[0-9]+", key)[:1])) for key in body],
        )
    elif path[-1] in _POSITION_KEYS:
        draft.format = "positions"
    draft.claims = claims_of(fields, cells=len(body))
    digest = fields.get("sha256_coloring")
    if isinstance(digest, str) and isinstance(body, str):
        matches = hashlib.sha256(body.encode(errors="replace")).hexdigest() == digest.lower()
        draft.notes.append(f"its SHA-256 {'matches' if matches else 'does NOT match'}")
    return draft


def _is_keyed_by_cell_or_color(fields: Mapping[str, Any]) -> bool:
    """As {"1": 0, "2": 0} and {"red": [1, 2], "blue": [3]} are."""
    are_classes = all(isinstance(body, list) and key not in _NO_CLASSES for key, body in fields.items())
    return len(fields) > 1 and (are_classes or all(map(str.isdigit, fields)))


def _as_text(body: str | list[Any] | dict[str, Any]) -> str:
    """Lists are written out with their commas, brackets and quotes, and are then read as any text is."""
    if isinstance(body, str):
        return pair_up(body.lower())
    if isinstance(body, dict):
        body = [value if isinstance(value, list) else [key, value] for key, value in body.items()]
    entries = list(chain(*body)) if set(map(type, body)) == {list} else body
    types = set(map(type, entries))
    if types & {list, dict} or (float in types and any(type(one) is float and one % 1 for one in entries)):
        raise InputError("the entries of the coloring must be whole numbers or symbols")
    return json.dumps(body, separators=(",", ":"), ensure_ascii=False).lower().replace("\\n", " ")
