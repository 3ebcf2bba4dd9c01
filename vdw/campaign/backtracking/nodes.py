"""Nodes as JSON text. Reading one back runs no code, whoever wrote the ledger."""

import json
from typing import Any

from vdw.core.errors import InputError

# Nothing mutable: children that share one list and undo their changes would all end up the same.
_SCALARS = (int, float, str, bool, type(None))
_ALLOWED = "nodes are made of int, float, str, bool, None, tuple and frozenset"


def node_text(node: Any) -> str:
    try:
        return json.dumps(node_data(node), separators=(",", ":"))
    except RecursionError:
        raise InputError("a node cannot be saved, since its tuples are nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a node cannot be saved, since it holds an int of too many digits") from None


def text_node(text: str) -> Any:
    return _node(json.loads(text))


def node_data(node: Any) -> Any:
    """A tuple becomes a list, and a frozenset {"set": [...]}. Subclasses would not come back as they were."""
    if type(node) in _SCALARS:
        return node
    if type(node) is tuple:
        return list(map(node_data, node))
    if type(node) is frozenset:
        return {"set": sorted(map(node_data, node), key=repr)}
    raise InputError(
        f"a node cannot be saved, since it holds a value of type {type(node).__name__}: {_ALLOWED}"
    )


def _node(data: Any) -> Any:
    if isinstance(data, list):
        return tuple(map(_node, data))
    return frozenset(map(_node, data["set"])) if isinstance(data, dict) else data
