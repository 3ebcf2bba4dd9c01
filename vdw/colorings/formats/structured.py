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
from vdw.colorings.formats.layout import refuse_pointer
from vdw.colorings.formats.numbered import pair_up
from vdw.colorings.formats.reading import Aside, Reading, Sheet, check_version
from vdw.colorings.formats.tokens import WHOLES, find_line, line_at, one_of, symbols_in
from vdw.core.errors import InputError, counted, excerpt
from vdw.core.problem import SYMBOLS

COLORING_FORMAT = "vdw coloring"
VERSION = 1
MAX_YAML_CHARACTERS = 4_000_000
MAX_YAML_ENTRIES = 100_000

_CELL_KEYS = ("coloring", "colouring", "certificate", "witness", "solution", "data", "word", "sequence")
_POSITION_KEYS = ("partition", "classes", "blocks", "positions")
# Under these keys, a text is a remark or a count, unless it has more digits than any count.
_NO_TEXT_KEYS = ("positions", "cells", "model", "colors", "colours")
_NO_CLASSES = ("lengths", "colors", "colours")
_KEYS = (*_CELL_KEYS, *_POSITION_KEYS, *_NO_TEXT_KEYS)
# The surest kind of key first. The last is "best_certificate", but not "sha256_coloring".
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
    """What may be the coloring, with the kind of its key, the keys that lead to it and the fields passed."""

    kind: int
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
        is_second = isinstance(error, json.JSONDecodeError) and re.match(r",?\s*\{", source[error.pos :])
        fault = "holds a second JSON object" if is_second else "is not valid JSON"
        raise InputError(f"the file {fault}: {error}") from None
    documents: list[dict[str, Any]] = parsed if isinstance(parsed, list) else [parsed]
    if len(documents) > 1:
        raise InputError(
            f"the JSON is a list of {counted(len(documents), 'item')}: give each coloring its own file"
        )
    return documents[0]


def read_document(text: str, read: Callable[[Sheet], Reading]) -> Reading | None:
    """None if the text is neither JSON nor YAML with a coloring. It may then be a plain text with labels."""
    if (document := parse_json(text)) is not None:
        language, start = "JSON", find_line(_JSON_START, text)
    elif document := _parse_yaml(text):
        language, start = "YAML", find_line(_ANY_KEY, text)
    else:
        return None
    values = _values(document)
    if not values and _is_keyed_by_cell_or_color(document):
        values = [_Value(0, ("(top)",), document, {})]
    if not values:
        refuse_pointer(json.dumps(document, indent=0))
        raise InputError(f'the {language} holds no coloring: expected a key such as "coloring"')
    first, *others = values
    above = enumerate(text[: start.start() if start else 0].lower().split("\n"), 1)
    sheet = _sheet(first, language)
    titles = [Aside(number, line) for number, line in above if not _NO_TITLE.match(line)]
    reading = read(replace(sheet, asides=[*titles, *sheet.asides]))
    # Under any key, "0011" looks like cells and like no number.
    for key, body in islice(first.fields.items(), _MOST_VALUES):
        if isinstance(body, str) and re.fullmatch("0[0-9]{2,}", body) and body != first.body:
            others.append(_Value(first.kind, (key,), body, first.fields))
    for other in (value for value in others if value.kind == first.kind or value.path[-1] in _POSITION_KEYS):
        key, cells = excerpt(other.path[-1]), ""
        with suppress(InputError):
            cells = read(replace(_sheet(other, language), claims=sheet.claims)).coloring
        if _by_first_use(cells) == _by_first_use(reading.coloring):
            continue
        is_alike = symbols_in(str(other.body)) <= symbols_in(str(first.body))
        is_rival = cells and (is_alike or len(cells) == len(reading.coloring))
        # Positions beyond the last cell show that the first key holds something else.
        if is_rival if other.kind == first.kind else len(cells) > len(reading.coloring):
            raise InputError(
                f"the key {key} has {excerpt(str(other.body))}, which could be cells of another coloring: "
                "leave one in the file"
            )
        reading = replace(reading, how=f"{reading.how}; key {key} skipped")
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
    """Those under the surest keys first."""
    return sorted(islice(_under((), document, {}), _MOST_VALUES), key=lambda value: value.kind)


def _under(path: tuple[str, ...], mapping: Mapping[str, Any], outer: Mapping[str, Any]) -> Iterator[_Value]:
    own = {key.lower(): body for key, body in mapping.items()}
    fields = {**outer, **own}
    for key in dict.fromkeys([*filter(own.__contains__, _KEYS), *filterfalse(str.isdigit, own)]):
        kinds = [kind for kind, pattern in enumerate(_KINDS_OF_KEY) if re.fullmatch(pattern, key[-100:])]
        if kinds and _may_be_cells(key, own[key]):
            yield _Value(kinds[0], (*path, key), own[key], fields)
        elif key in _KEYS and isinstance(own[key], dict) and len(path) < _MAX_DEPTH:
            yield from _under((*path, key), own[key], fields)


def _may_be_cells(key: str, body: object) -> bool:
    if isinstance(body, list):
        are_names = key in ("colors", "colours") and len(set(map(str, body))) == len(body)
        return bool(body) and not are_names
    if isinstance(body, dict):
        return _is_keyed_by_cell_or_color(body) and set(_KEYS).isdisjoint(body)
    return isinstance(body, str) and bool(re.fullmatch("[0-9]{19,}", body) if key in _NO_TEXT_KEYS else body)


def _sheet(value: _Value, language: str) -> Sheet:
    _, path, body, fields = value
    if isinstance(body, str) and len(body) < 1000:
        refuse_pointer(f": {body}")
    notes = [f"{language} key {'.'.join(path)}"]
    if isinstance(digest := fields.get("sha256_coloring"), str) and isinstance(body, str):
        matches = hashlib.sha256(body.encode(errors="replace")).hexdigest() == digest.lower()
        notes.append(f"its SHA-256 {'matches' if matches else 'does NOT match'}")
    sheet = Sheet(_as_text(body), claims=claims_of(fields, cells=len(body)), notes=notes)
    if fields.get("format") == COLORING_FORMAT:
        check_version(whole_number(fields.get("version")), VERSION, "coloring")
        return replace(sheet, format="symbols", alphabet=SYMBOLS)
    if isinstance(body, dict) and isinstance(next(iter(body.values())), list):
        # Of the name of a class, only its number matters.
        labels = [Aside(1, "".join(re.findall("[0-9]+", key)[:1]), "label") for key in body]
        return replace(sheet, format="positions", asides=labels)
    return replace(sheet, format="positions" if path[-1] in _POSITION_KEYS else None)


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
