"""The types of all parameters that name files. They refuse a harmful output while the command line is read.

Each value is compared with those before it, so a command needs no check of its own.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Literal

import click

from vdw.core.errors import InputError
from vdw.core.files import STDIN
from vdw.core.outputs import SIDE_SUFFIXES, check_folder, check_writable, file_mode, is_special, real_path

_NAMED = "vdw.paths"


class FileRole(click.Path):
    """A written ledger may also be among the inputs of the parameter that it `joins`."""

    def __init__(self, role: Literal["input", "output", "ledger", "folder"], joins: str = "") -> None:
        super().__init__(file_okay=role != "folder", dir_okay=role == "folder")
        self.role, self.joins = role, joins

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if param is None or ctx is None or ctx.resilient_parsing:
            return value
        named = _Named(value, param, self)
        earlier = ctx.meta.setdefault(_NAMED, [])
        for other in earlier:
            named.spare(other)
            other.spare(named)
        earlier.append(named)
        if self.role == "folder":
            check_folder(value)
        elif self.role != "input":
            check_writable(value, ledger=self.role == "ledger")
        return value


#: Anything that is only read, ledgers too. The reader reports a file that is missing.
INPUT_FILE = FileRole("input")
OUTPUT_FILE = FileRole("output")
OUTPUT_FOLDER = FileRole("folder")
#: A ledger that is made or continued.
LEDGER_FILE = FileRole("ledger")


@dataclass(frozen=True)
class _Named:
    path: str
    param: click.Parameter
    kind: FileRole

    def spare(self, other: "_Named") -> None:
        """Refuse if writing this file would harm the other."""
        if self.kind.role == "input" or other.param is self.param:
            return
        joined = other.param.name == self.kind.joins
        if not joined and self._places() & other._places():
            verb = "reads" if other.kind.role == "input" else "also writes"
            raise InputError(
                f"{self._label} would overwrite {self.path}, which this command {verb} as {other._label}"
            )
        if self._side_places() & other._places():
            raise InputError(f"the ledger {self.path} needs the name {other.path} for a file of its own")

    @property
    def _label(self) -> str:
        is_option = isinstance(self.param, click.Option)
        return self.param.opts[0] if is_option else self.param.human_readable_name.rstrip(".")

    def _places(self) -> set[Hashable]:
        return _identities("/dev/stdin" if (self.path, self.kind.role) == (STDIN, "input") else self.path)

    def _side_places(self) -> set[Hashable]:
        suffixes = SIDE_SUFFIXES if self.kind.role == "ledger" else ()
        return {place for suffix in suffixes for place in _identities(f"{real_path(self.path)}{suffix}")}


def _identities(path: str) -> set[Hashable]:
    """What two names of one file share: the inode, or for a file to come, its folder's and its name."""
    if not path or is_special(path):
        return set()
    target = real_path(path)
    known = next(each for each in (target, *target.parents) if file_mode(each))
    found = known.stat()
    return {(found.st_dev, found.st_ino, target.relative_to(known))}
