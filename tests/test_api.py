import ast
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import click
import pytest
from imports import MODULES, imports_in, imports_of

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


@pytest.mark.parametrize("ledger", ["theorem-v1.db", "backtrack-v1.ledger", "sat/split-v1.ledger"])
def test_status_loads_no_kernel(ledger, tmp_path):
    copy = shutil.copy(ROOT / "tests" / "fixtures" / ledger, tmp_path)
    script = "import sys; from vdw.cli import cli; cli(standalone_mode=False); print(*sys.modules)"
    command = [sys.executable, "-c", script, "status", copy]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert {"numba", "llvmlite", "pysat", "dask"}.isdisjoint(loaded.splitlines()[-1].split())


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


def part_of(module):
    return module.partition(".")[2].partition(".")[0]


def test_imports_run_one_way():
    for module in MODULES:
        for imported in imports_of(module) - {"vdw"}:
            assert LAYERS.index(part_of(imported)) <= LAYERS.index(part_of(module)), (module, imported)


def test_no_two_modules_import_each_other():
    pairs = [(one, other) for one in MODULES for other in imports_of(one) if one in imports_of(other)]
    assert pairs == []


def test_no_search_imports_the_table():
    readers = {module for module in MODULES if "tables" in map(part_of, imports_of(module))}
    # The estimate needs to know how many cells `number` would have to refute.
    others = {module for module in readers if part_of(module) not in ("tables", "commands")}
    assert others == {"vdw.pattern_search.routes"}
    assert [module for module in MODULES if others & imports_of(module)] == ["vdw.commands.estimate"]


def test_no_search_names_the_folders_of_the_records():
    for module, path in MODULES.items():
        if part_of(module) not in ("tables", "commands"):
            nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            texts = {node.value for node in nodes if isinstance(node, ast.Constant)}
            assert texts.isdisjoint({"records", "recipes"}), module


@pytest.mark.parametrize(
    "source",
    [
        "from vdw.tables import known",
        "from vdw.tables import (\n    known as table,\n)",
        "from vdw.tables.known import lookup",
        "from vdw import known_record",
        "from ..tables import known",
        "import vdw.tables.known as table",
        "import vdw as package; package.our_record",
        "def later():\n    from vdw.tables import known",
        "importlib.import_module('vdw.tables.known')",
    ],
)
def test_each_form_of_import_is_seen(source):
    assert imports_in(source, "vdw.local") - {"vdw"} == {"vdw.tables.known"}
