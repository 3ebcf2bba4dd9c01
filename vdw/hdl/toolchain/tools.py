"""Running outside tools, and keeping what they make under a digest of all that went in."""

import atexit
import hashlib
import os
import shlex
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from vdw.core.control import Control
from vdw.core.errors import Exit, InputError, VdwError
from vdw.hdl.toolchain.progress import ToolWatch

_POLL_SECONDS = 0.1
_FROM_PYPI = ("yosys", "nextpnr-ecp5", "nextpnr-ice40", "ecppll", "ecppack", "icepack")


class Stopped(VdwError):
    """The stop signal came before the work was done."""

    exit_status = Exit.UNDECIDED


class ToolFailed(VdwError):
    def __init__(self, message: str, log: str) -> None:
        super().__init__(message)
        self.log = log


@dataclass(frozen=True)
class Step:
    """A run of a tool. Paths are relative, since the tools from PyPI see no others."""

    tool: str
    arguments: tuple[str, ...]
    stdout: str | None = None
    starts_others: bool = False

    def in_shell(self) -> str:
        program = "yowasp-" * (self.tool in _FROM_PYPI) + self.tool
        redirection = f" > {self.stdout}" if self.stdout else ""
        return f'"${{{_variable(self.tool)}:-{program}}}" {shlex.join(self.arguments)}{redirection}'


def _variable(tool: str) -> str:
    return tool.upper().replace("-", "_")


def find_tool(tool: str) -> str | None:
    """The program named by a variable such as NEXTPNR_ECP5, or the one from PyPI, or the one on PATH."""
    if chosen := os.environ.get(_variable(tool)):
        found = shutil.which(chosen)
    elif tool == "python3":
        found = sys.executable
    else:
        folders = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
        found = shutil.which(f"yowasp-{tool}", path=folders) or shutil.which(tool)
    return found and str(Path(found).absolute())


def require_tool(tool: str) -> str:
    if found := find_tool(tool):
        return found
    if chosen := os.environ.get(_variable(tool)):
        raise InputError(f"{_variable(tool)} names {chosen}, which is not a program")
    if tool in _FROM_PYPI:
        raise InputError(f"{tool} is missing: run pip install '.[fpga]' in the vdw checkout")
    raise InputError(f"{tool} is missing: install it, as with apt-get install {tool}")


def make(files: Mapping[str, str | Path], steps: Sequence[Step], control: Control) -> Path:
    """A folder with what the steps make of these files, which are given as texts or as paths in the cache.

    The output of each tool is in TOOL.log. The folder is shared with later calls, so it must not be changed.
    """
    folder = cache_folder() / _digest(files, steps)
    if folder.is_dir():
        return folder
    with tempfile.TemporaryDirectory(prefix="unfinished-", dir=folder.parent) as scratch:
        work = Path(scratch, "work")
        work.mkdir()
        for name, content in files.items():
            if isinstance(content, Path):
                shutil.copyfile(content, work / name)
            else:
                (work / name).write_text(content, encoding="utf-8")
        for step in steps:
            run_step(step, work, control)
        for name in files:
            (work / name).unlink()
        try:
            work.rename(folder)
        except OSError:
            # Another process may have made the same folder meanwhile.
            if not folder.is_dir():
                raise
    return folder


def cache_folder() -> Path:
    """$VDW_CACHE/fpga or ~/.cache/vdw/fpga, or a folder for this process only if that cannot be written."""
    with suppress(OSError, RuntimeError):
        caches = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        folder = Path(os.environ.get("VDW_CACHE") or caches / "vdw", "fpga").resolve()
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return _temporary_cache()


@cache
def _temporary_cache() -> Path:
    folder = tempfile.mkdtemp(prefix="vdw-fpga-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _digest(files: Mapping[str, str | Path], steps: Sequence[Step]) -> str:
    # An upgrade rewrites a program's file, and asking for a version takes seconds under WebAssembly.
    programs = [Path(require_tool(step.tool)).stat() for step in steps]
    stamps = [(program.st_size, program.st_mtime_ns) for program in programs]
    contents = sorted((name, str(content)) for name, content in files.items())
    return hashlib.sha256(repr((contents, list(steps), stamps)).encode()).hexdigest()[:24]


def run_step(step: Step, folder: Path, control: Control) -> None:
    log = folder / f"{step.tool}.log"
    with ExitStack() as stack:
        errors = stack.enter_context(log.open("ab"))
        output = stack.enter_context((folder / step.stdout).open("wb")) if step.stdout else errors
        process = subprocess.Popen(
            [require_tool(step.tool), *step.arguments],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=errors,
            process_group=0 if step.starts_others else None,
        )
        stack.callback(_end, process, step)
        watch = ToolWatch(step.tool, log)
        while process.returncode is None and not control.stop:
            control.report(watch.progress())
            with suppress(subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
    if control.stop and process.returncode:
        raise Stopped(f"stopped while {step.tool} was running")
    if process.returncode:
        text = log.read_text("ascii", "replace")
        causes = (line for line in text.splitlines() if "error" in line.lower())
        cause = next(causes, None) or _last_line(text) or f"exit status {process.returncode}"
        raise ToolFailed(f"{step.tool} failed: {cause}", text)


def _end(process: subprocess.Popen[bytes], step: Step) -> None:
    if process.poll() is None:
        (os.killpg if step.starts_others else os.kill)(process.pid, signal.SIGKILL)
        process.wait()


def _last_line(text: str) -> str:
    return " ".join(text.rstrip().rpartition("\n")[2].split())
