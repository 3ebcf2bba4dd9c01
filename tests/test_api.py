import ast
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import click
import pytest

import vdw as package
from vdw.cli import cli

ROOT = Path(__file__).parent.parent


def test_type_checkers_and_python_see_the_same_names():
    stub = ast.parse((ROOT / "vdw" / "__init__.pyi").read_text())
    declared = {
        alias.asname or alias.name: getattr(import_module(statement.module), alias.name)
        for statement in stub.body
        if isinstance(statement, ast.ImportFrom)
        for alias in statement.names
    }
    assert declared == {name: getattr(package, name) for name in package.__all__}


def test_the_api_page_names_everything_and_its_example_runs(tmp_path, monkeypatch):
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in package.__all__ if not re.search(rf"`{name}\b", page)] == []
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})


# Every import path that the manual of a release has named, beside the names in `vdw` itself.
RELEASED_PATHS = (
    "vdw.campaign.reading.read_ledger",
    "vdw.checker.first_progression",
    "vdw.sat.formula.Cnf",
    "vdw.sat.refutation.prove",
    "vdw.sat.settings.SatSettings",
    "vdw.sat.solving.solve_cnf",
    "vdw.sat.solving.solve_file",
    "vdw.tunnels.formula.tunneled_formula",
)


@pytest.mark.parametrize("path", RELEASED_PATHS)
def test_released_import_paths_work(path):
    module, _, name = path.rpartition(".")
    assert callable(getattr(import_module(module), name))


def test_help_loads_nothing_heavy():
    script = (
        "import sys; from vdw.cli import cli; cli(['--help'], standalone_mode=False); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert {"numpy", "numba", "rich", "pysat", "dask"}.isdisjoint(loaded.split())


def command_paths(group, path=()):
    for name in group.list_commands(None):
        yield (*path, name)
        if isinstance(command := group.get_command(None, name), click.Group):
            yield from command_paths(command, (*path, name))


@pytest.mark.parametrize("path", list(command_paths(cli)), ids=" ".join)
def test_each_help_has_an_example(vdw, path):
    shown = vdw(*path, "--help")
    assert shown.status == 0
    assert f"vdw {' '.join(path)}" in shown.out.partition("Example:")[2]
    assert shown.out.isascii()


def test_shell_completion(monkeypatch, capsysbinary):
    monkeypatch.setenv("_VDW_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", "vdw solve --pal")
    monkeypatch.setenv("COMP_CWORD", "2")
    with pytest.raises(SystemExit):
        cli.main([], prog_name="vdw")
    assert b"--palindrome" in capsysbinary.readouterr().out


# Each part may import only those before it.
LAYERS = (
    *("core", "jit", "check", "tables", "colorings", "solver", "campaign"),
    *("local", "construct", "tunnels", "bounds"),
    *("sat", "exact", "preprocess", "pattern_search", "verdicts", "hdl"),
    *("commands", "cli", "__main__", "checker"),
)


def test_imports_run_one_way():
    for path in (ROOT / "vdw").rglob("*.py"):
        part = path.relative_to(ROOT / "vdw").parts[0].removesuffix(".py")
        for imported in re.findall(r"^\s*from vdw\.(\w+)", path.read_text(encoding="utf-8"), re.MULTILINE):
            assert LAYERS.index(imported) <= LAYERS.index(part), f"{path} imports {imported}"
