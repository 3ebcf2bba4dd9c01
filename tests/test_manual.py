"""The commands of the guide and of each --help, run as written but for their time.

To put today's output into the guide:  REFRESH_GUIDE=1 taskset -c 0 pytest tests/test_manual.py -k guide
"""

import io
import os
import re
import shlex
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml
from dask_processes import DaskProcesses

from vdw.cli import cli
from vdw.commands import display
from vdw.core.control import Progress
from vdw.core.errors import counted

ROOT = Path(__file__).parent.parent
GUIDE = ROOT / "docs" / "guide.md"
STEP = re.compile(r"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", re.MULTILINE)
HURRY = {"lowerbound": "--seconds 0.5", "estimate": "--seconds 2", "construct": "--max-prime 700"}

# What differs with the machine, the day or the luck of a run.
VARYING = (
    r"[\d.,]+ (s|min|h|core seconds)\b",
    r"[\d.,e+]+ (decision|random walk|part)s?",
    r"[\d,]+(?= of \*)",
    r"vdw \S+ \(sources .*? \d{4}-\d\d-\d\d\)",
    r"\b\d{30,}\b",
    r"(?<=Started from best.txt: )\d+",
)
# In a hurry, these may not reach the coloring that the guide shows.
LUCKY = ("lowerbound", "verify", "estimate")


def hurried(command):
    return f"{command} {HURRY.get(command.split()[1], '')}"


def stable_part(command, output):
    text = output
    if lucky := command.split()[1] in LUCKY:
        text = re.sub(r"(?m)(?<=^Method: ).*(\n  .*|\nThe tunnels .*)*|(?<=this result ).*", "*", text)
    text = " ".join(text.split())
    for pattern in (*VARYING, *[r"(?<=> )\d+|\d+ cells?"] * lucky):
        text = re.sub(pattern, "*", text)
    return text


def test_the_guide_shows_what_its_commands_print(vdw, tmp_path):
    refresh = bool(os.environ.get("REFRESH_GUIDE"))
    page, printed = GUIDE.read_text(encoding="utf-8"), {}
    with ExitStack() as stack:
        for command, shown in STEP.findall(page):
            if "--scheduler" in command and not (tmp_path / "scheduler.json").exists():
                stack.enter_context(DaskProcesses(tmp_path)).worker()
            done = vdw(*shlex.split(command if refresh else hurried(command))[1:])
            assert done.status == 0, done
            assert refresh or stable_part(command, done.out) == stable_part(command, shown)
            printed[command] = done.out
    assert {"known", "lowerbound", "estimate", "number", "certify"} <= {each.split()[1] for each in printed}
    if refresh:
        GUIDE.write_text(STEP.sub(lambda step: f"$ {step[1]}\n{printed[step[1]]}", page), encoding="utf-8")


def examples(vdw, *command):
    return re.findall(
        r"^ +(.*vdw .*)", vdw(*command, "--help").out.split("Example:")[1].split("\n\n")[0], re.M
    )


def test_the_first_example_is_the_way_of_the_guide(vdw):
    assert len(examples(vdw)) == 5
    assert set(examples(vdw)) <= dict(STEP.findall(GUIDE.read_text(encoding="utf-8"))).keys()


@pytest.mark.parametrize("name", [name for name in cli.list_commands(None) if name != "fpga"])
def test_each_example_runs_in_an_empty_folder(vdw, monkeypatch, name):
    for line in examples(vdw, name):
        piped = ""
        for command in line.split(" | "):
            program, *arguments = shlex.split(hurried(command))
            if program == "echo":
                piped = " ".join(arguments)
                continue
            monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(piped.encode())))
            done = vdw(*arguments)
            assert done.status in ((10, 20) if arguments[0] == "sat" else (0,)), (line, done)
            piped = done.out


def test_help_lists_each_command_once_under_its_purpose(vdw):
    shown = vdw("--help").out
    sections = dict(re.findall(r"^(\w.*):\n((?:  \w.*\n)+)", shown, re.MULTILINE))
    assert list(sections) == ["Bounds", "Exact values", "Long searches", "Files", "SAT", "Hardware"]
    assert [row.split()[0] for row in "".join(sections.values()).splitlines()] == cli.list_commands(None)
    assert "..." not in "".join(sections.values())


def test_plurals(vdw):
    assert [counted(n, "class", "classes") for n in (0, 1, 1200)] == ["0 classes", "1 class", "1,200 classes"]
    assert "of 1 cell for" in vdw("solve", "-l", 3, "-n", 1).out
    vdw("number", "-l", 3, "--ledger", "n.db")
    assert "1 of 1 part checked" in vdw("certify", "n.db").out


def test_progress_reads_as_one_would_say_it(monkeypatch, capsys):
    monkeypatch.setattr(display, "PLAIN_LINE_SECONDS", 0)
    figures = {"jobs": 1500, "longest": 218, "workers": 1, "left": "about 4 min"}
    with display.progress_display(None) as report:
        report(Progress("refuting", 1, 8, figures))
    assert capsys.readouterr().err == "12.5% refuting: 1,500 jobs, longest 218, 1 worker, about 4 min left\n"


def test_the_citation_names_the_holder_of_the_license():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert {"cff-version", "message", "title", "authors"} <= citation.keys()
    assert citation["authors"][0]["name"] in (ROOT / "LICENSE").read_text(encoding="utf-8")
