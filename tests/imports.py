"""What the modules of vdw import, in any form and at any depth of their code."""

import ast
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

import vdw

ROOT = Path(vdw.__file__).parents[1]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted((ROOT / "vdw").rglob("*.py"))
}


@cache
def imports_of(module: str) -> set[str]:
    path = MODULES[module]
    package = ".".join(path.relative_to(ROOT).parent.parts)
    return imports_in(path.read_text(encoding="utf-8"), package) - {module}


def imports_in(source: str, package: str) -> set[str]:
    """A public name, such as `vdw.known_record`, counts as the module that it comes from."""
    return set(filter(None, map(_module_of, _dotted_names(ast.parse(source), package))))


def _dotted_names(tree: ast.AST, package: str) -> Iterator[str]:
    nodes = list(ast.walk(tree))
    imported = [alias for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    yield from (alias.name for alias in imported)
    names_of_vdw = {"vdw", *(alias.asname for alias in imported if alias.name == "vdw")}
    for node in nodes:
        match node:
            case ast.ImportFrom(module, aliases, level):
                parent = resolve_name("." * level + (module or ""), package)
                yield from (f"{parent}.{alias.name}" for alias in aliases)
            case ast.Attribute():
                first, _, rest = ast.unparse(node).partition(".")
                if first in names_of_vdw:
                    yield f"vdw.{rest}"
            case ast.Call(function, [ast.Constant(str(name)), *_]):
                if ast.unparse(function).endswith(("import_module", "__import__")):
                    yield resolve_name(name, package)


def _module_of(name: str) -> str | None:
    while name and name not in MODULES:
        name, _, last = name.rpartition(".")
        if name == "vdw" and last in vdw._HOMES:
            return f"vdw.{vdw._HOMES[last].partition(':')[0]}"
    return name or None
