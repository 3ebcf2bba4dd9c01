"""No output destroys anything, and no result is lost with its output."""

import errno
import os
import shutil
from pathlib import Path

import click
import pytest

from vdw.cli import cli
from vdw.commands.failure import run
from vdw.commands.options import output_option
from vdw.commands.paths import INPUT_FILE, FileRole
from vdw.core.errors import InputError
from vdw.core.outputs import write_text

LEDGER = Path(__file__).parents[1] / "fixtures" / "search-v1.ledger"


def contents():
    return {path: path.read_bytes() if path.is_file() else None for path in Path().rglob("*")}


@pytest.fixture
def folder(vdw):
    Path("c").write_text("vdw certificate 1\nlengths 3 3\ncells 8\n00110011\n")
    shutil.copy(LEDGER, "old")
    Path("sub").mkdir()
    os.link("c", "hard")
    links = {"soft": "c", "here": ".", "ahead": "new", "loop": "loop", "astray": "gone/x", "alias": "old"}
    for name, target in links.items():
        Path(name).symlink_to(target)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        *((f"mine c -o {name}", "which this command reads") for name in ("c", "soft", "hard", "sub/../c")),
        ("convert -o here/c soft", "which this command reads"),
        ("show c -o c", "which this command reads"),
        ("search c -o hard", "which this command reads"),
        ("search c --ledger c", "which this command reads"),
        ("search c --ledger old --lemma alias", "which this command reads"),
        ("sat c --proof soft", "which this command reads"),
        ("solve -l 3 -n 8 --scheduler c -o c", "which this command reads"),
        ("cnf -l 3 -n 8 --tunnel patterns --words c -o c", "which this command reads"),
        ("lowerbound -l 3 --tunnel spread --seed-file c -o c", "which this command reads"),
        ("merge alias -o old --lemma old", "which this command reads"),
        *((f"number -l 3 --ledger new -o {name}", "also writes") for name in ("new", "here/new", "ahead")),
        ("solve -l 3 -n 9 --proof new -o ./new", "also writes"),
        ("lowerbound -l 3 --plot p.png -o here/p.png", "also writes"),
        ("construct -l 4 --recipe ahead -o new", "also writes"),
        ("number -l 3 --ledger new -o new-journal", "a file of its own"),
        ("number -l 3 -o new.lock --ledger ahead", "a file of its own"),
        ("sat new.lock --ledger new", "a file of its own"),
        ("number -l 3 --ledger old-journal", "a file of its own"),
        ("status old -o old.lock", "a file of its own"),
        ("fpga emit -l 3 -n 8 -o old-journal", "a file of its own"),
        ("preprocess -l 4 -o old", "overwrite a ledger"),
        ("cnf -l 3 -n 8 -o alias", "overwrite a ledger"),
        ("solve -l 3 -n 9 --proof old", "overwrite a ledger"),
        ("number -l 6 -o sub", "it is a folder"),
        ("number -l 6 -o new/", "it is a folder"),
        ("number -l 6 -o astray", "there is no folder"),
        ("number -l 6 -o loop", "symbolic links"),
        ("number -l 6 --ledger loop", "symbolic links"),
        ("number -l 6 -o c/x", "Not a directory"),
        ("number -l 6 -o /proc/x", "cannot write"),
        ("number -l 6 -o " + "x" * 300, "too long"),
        ("fpga build -l 3 -n 8 -o c/board", "Not a directory"),
        ("fpga build -l 3 -n 8 -o /proc/a/b", "cannot write"),
    ],
    ids=lambda text: text[:50],
)
def test_a_harmful_output_is_refused_before_any_work(vdw, folder, line, cause):
    before = contents()
    refused = vdw(*line.split())
    refused.assert_refused(cause)
    assert (refused.out, contents()) == ("", before)


@pytest.mark.parametrize(
    "line",
    [
        "merge old -o old",
        "merge alias old -o new",
        "convert c -o " + "x" * 255,
        "convert c -o ahead",
        "convert c -o other.lock",
        "solve -l 3 -n 9 -j 1 --proof /dev/null -o /dev/null",
        "fpga emit -l 3 -n 8 -o deep/board",
    ],
    ids=lambda text: text[:50],
)
def test_a_harmless_output_is_written(vdw, folder, line):
    assert vdw(*line.split()).status == 0
    assert Path(line.split()[-1]).exists()
    assert not list(Path().rglob("*.part"))


def test_a_new_command_is_guarded_by_its_types_alone(folder):
    @click.command()
    @click.option("--from", "starts", type=INPUT_FILE, multiple=True)
    @output_option("")
    def later(starts, output):
        pass

    assert run(later, ["--from", "old", "--from", "c", "-o", "new"]) == 0
    assert run(later, ["--from", "old", "--from", "c", "-o", "hard"]) == 2


def parameters(command):
    yield from ((command.name, parameter) for parameter in command.params)
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from parameters(command.get_command(None, name))


def test_every_parameter_that_names_a_file_has_a_role():
    def names_a_file(parameter):
        shown = (parameter.metavar or parameter.name).upper().rstrip(".")
        is_text = parameter.type is click.STRING and shown in ("FILE", "DIR", "LEDGER")
        return is_text or isinstance(parameter.type, click.Path | click.File)

    types = {(name, each.name): each.type for name, each in parameters(cli) if names_a_file(each)}
    assert ("mine", "file") in types
    assert [key for key, kind in types.items() if not isinstance(kind, FileRole)] == []


def test_python_calls_spare_ledgers_too(folder):
    with pytest.raises(InputError, match="overwrite a ledger"):
        write_text("alias", "text")
    assert Path("old").read_bytes() == LEDGER.read_bytes()


@pytest.mark.parametrize(
    ("line", "result"),
    [
        ("number -l 3", "W(2,3) = 9"),
        ("solve -l 3 -n 8", "sat: here is"),
        ("unavoidable -l 3 00", "A good coloring"),
        ("preprocess -l 3", "start patterns"),
        ("construct -l 4", "W(2,4) > 34"),
        ("lowerbound -l 3", "W(2,3) > 8"),
        ("status old", "longest coloring"),
    ],
)
def test_a_failed_save_still_prints_the_result(vdw, folder, line, result, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = contents()
    monkeypatch.setattr(os, "fsync", full)
    failed = vdw(*line.split(), "-o", "c")
    assert (failed.status, contents()) == (2, before)
    assert result in failed.out
    assert "written" not in failed.out
    assert failed.err.endswith("vdw: cannot write c: No space left on device\n")
