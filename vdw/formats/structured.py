"""Colorings inside JSON and YAML, under the keys that people use."""

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from vdw.errors import InputError, excerpt
from vdw.formats.header import read_titles
from vdw.formats.reading import Claims, Draft, check_version
from vdw.problem import SYMBOLS

COLORING_FORMAT = "vdw coloring"
VERSION = 1
MAX_YAML_CHARACTERS = 4_000_000

_BODY_KEYS = (
    *("coloring", "colouring", "certificate", "witness", "solution", "data", "word", "sequence"),
    *("partition", "classes", "blocks", "positions", "colors", "colours"),
)
_POSITION_KEYS = ("partition", "classes", "blocks", "positions")
_TITLE_KEYS = ("proves", "problem", "claim", "title", "name")
_JSON_START = re.compile(r'^[ \t]*\{\s*["}]', re.MULTILINE)
_YAML_KEY = re.compile(rf"^[ \t]*(?:{'|'.join(_BODY_KEYS)}):(?!\S)", re.MULTILINE | re.IGNORECASE)
_ANY_KEY = re.compile(r"^[ \t]*[\w-]+:(?!\S)", re.MULTILINE)
_MAX_DEPTH = 3


def parse_json(text: str) -> dict[str, Any] | None:
    """The JSON object in the text, perhaps under a title. None if there is none."""
    start = _JSON_START.search(text)
    if not start:
        return None
    try:
        document: dict[str, Any] = json.loads(
            "\n" * text.count("\n", 0, start.start()) + text[start.start() :]
        )
    except (ValueError, RecursionError) as error:
        raise InputError(f"the file is not valid JSON: {error}") from None
    return document


def parse_yaml(text: str) -> dict[str, Any] | None:
    """None if the text is not a YAML mapping with a coloring. It may then be a plain text with labels."""
    if len(text) > MAX_YAML_CHARACTERS and not text.startswith("---"):
        return None
    if not _YAML_KEY.search(text) or not (start := _ANY_KEY.search(text)):
        return None
    import yaml

    try:
        # The base loader leaves scalars as text: otherwise 0011 would be an octal number.
        document = yaml.load(text[start.start() :].expandtabs(2), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError, ValueError, OverflowError):
        return None
    return document if isinstance(document, dict) and _find_body(document, _MAX_DEPTH) else None


def draft_of(document: Mapping[str, Any], language: str) -> Draft:
    found = _find_body(document, _MAX_DEPTH)
    if not found:
        raise InputError(f'the {language} holds no coloring: expected a key such as "coloring"')
    path, body, fields = found
    is_ours = fields.get("format") == COLORING_FORMAT
    if is_ours:
        check_version(_integer(fields.get("version")), VERSION, "coloring")
    draft = Draft(_as_text(body), notes=[f"{language} key {'.'.join(path)}"])
    if path[-1] in _POSITION_KEYS or (isinstance(body, list) and isinstance(body[0], list)):
        draft.format = "positions"
    elif is_ours:
        draft.format, draft.alphabet = "symbols", SYMBOLS
    read_titles(draft, [fields[key] for key in _TITLE_KEYS if isinstance(fields.get(key), str)])
    draft.claims = _stated(fields, draft.claims, len(body))
    digest = fields.get("sha256_coloring")
    if isinstance(digest, str) and isinstance(body, str):
        matches = hashlib.sha256(body.encode(errors="replace")).hexdigest() == digest.lower()
        draft.notes.append(f"its SHA-256 {'matches' if matches else 'does NOT match'}")
    return draft


def _find_body(document: Mapping[str, Any], depth: int) -> tuple[list[str], Any, dict[str, Any]] | None:
    """The keys that lead to the coloring, its value, and the fields passed on the way."""
    fields = {str(key).lower(): value for key, value in document.items()}
    for key in _BODY_KEYS:
        value = fields.get(key)
        if isinstance(value, dict) and depth and (inner := _find_body(value, depth - 1)):
            return [key, *inner[0]], inner[1], fields | inner[2]
        # Under these keys, a text is a remark or a count.
        may_be_text = key not in ("positions", "colors", "colours")
        if value and (isinstance(value, list) or (isinstance(value, str) and may_be_text)):
            return [key], value, fields
    return None


def _as_text(body: str | list[Any]) -> str:
    if isinstance(body, str):
        return body.lower()
    rows = body if isinstance(body[0], list) else [body]
    if len(rows) > 100 or not all(isinstance(row, list) for row in rows):
        raise InputError("a list of lists must hold the positions of each color")
    if not all(isinstance(entry, int | str) for row in rows for entry in row):
        raise InputError("the entries of the coloring must be whole numbers or symbols")
    return "\n".join(
        " ".join(entry.lower() if isinstance(entry, str) else str(int(entry)) for entry in row)
        for row in rows
    )


def _integer(value: object) -> int | None:
    is_whole = type(value) in (int, str) and re.fullmatch(r"[0-9]{1,18}", str(value).strip())
    return int(str(value)) if is_whole else None


def _stated(fields: Mapping[str, Any], claims: Claims, cells: int) -> Claims:
    def first(*keys: str) -> int | None:
        return next((value for key in keys if (value := _integer(fields.get(key))) is not None), None)

    constant = fields.get("constant")
    if isinstance(constant, str) and (
        named := re.fullmatch(r"van-der-waerden-(\d{1,9})-(\d{1,9})", constant)
    ):
        value = first("value")
        claims = Claims((int(named[2]),), int(named[1]), value and value - 1)
    colors = first("r", "colors", "colours", "num_colors", "num_colours")
    length = first("l", "ap_length", "progression_length")
    n = first("n", "cells")
    # "length" is that of the progressions for some authors, and that of the coloring for others.
    if first("length") == cells and n is None:
        n = cells
    elif length is None and first("length") != n:
        length = first("length")
    # Likewise "k" is whichever of the two numbers the other keys leave.
    if colors is None and length is not None:
        colors = first("k")
    elif length is None and colors is not None:
        length = first("k")
    lengths = _lengths(fields.get("lengths")) or (() if length is None else (length,))
    if fields.get("lengths") and colors is None and (len(lengths) > 1 or isinstance(fields["lengths"], list)):
        colors = len(lengths)
    stated = {"lengths": lengths or None, "colors": colors, "n": n}
    return replace(claims, **{key: value for key, value in stated.items() if value is not None})  # type: ignore[arg-type]


def _lengths(value: object) -> tuple[int, ...]:
    if value is None:
        return ()
    entries = value if isinstance(value, list) else [value]
    if isinstance(value, str):
        entries = value.replace(",", " ").split()
    lengths = [_integer(entry) for entry in entries]
    if None in lengths:
        shown = f", not {excerpt(value)}" if isinstance(value, str) else ""
        raise InputError(f'"lengths" must be a list of whole numbers{shown}')
    return tuple(length or 0 for length in lengths)
