"""The names of cached kernels. They change with whatever the code depends on."""

import hashlib
import logging
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

from llvmlite import binding

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from (vdw[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
# These are imported only to compile.
_COMPILERS = ("vdw.jit.compiler", "vdw.jit.dispatcher_cache", "vdw.jit.vector_type")


@cache
def fingerprint(module: str, target: str) -> str:
    """A digest of the target, the module's source and all that it imports from vdw, however indirectly."""
    digest = hashlib.sha256(target.encode())
    pending, seen = [module, *_COMPILERS], set()
    while pending:
        if (name := pending.pop()) not in seen:
            seen.add(name)
            source, imported = _read(name)
            digest.update(source)
            pending += imported
    return digest.hexdigest()[:12]


def host() -> str:
    features = ""
    # Some platforms do not tell.
    with suppress(RuntimeError):
        features = binding.get_host_cpu_features().flatten()
    return f"{binding.get_process_triple()} {binding.get_host_cpu_name()} {features}"


def short_digest(key: object) -> str:
    return hashlib.sha256(repr(key).encode()).hexdigest()[:16]


@cache
def _read(module: str) -> tuple[bytes, list[str]]:
    """The source, and the names that it imports. Those that are no module have neither."""
    stem = _ROOT.joinpath(*module.split("."))
    paths = (stem.with_suffix(".py"), stem / "__init__.py")
    source = next((path.read_bytes() for path in paths if path.is_file()), b"")
    imported = []
    for parent, names in _IMPORT.findall(source.decode()):
        imported += [parent, *(f"{parent}.{child}" for child in re.findall(r"\b[a-z_]\w*", names))]
    return source, imported


@cache
def warn_once(text: str) -> None:
    logging.getLogger("vdw").warning(text)
