"""Writing the folder, or going on with it."""

import fcntl
import json
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from vdw.campaign.loop import run_campaign
from vdw.campaign.work import Campaign
from vdw.check.tree import Counterexample
from vdw.core.control import Control, Progress
from vdw.core.errors import InputError
from vdw.core.files import PathLike
from vdw.core.outputs import check_folder, write_text
from vdw.verdicts.exporting.claim import Claim, claim_of
from vdw.verdicts.exporting.proving import Cover, PartTask, to_state
from vdw.verdicts.exporting.size import expected_bytes, in_units, require_room
from vdw.verdicts.exporting.statement import shipped, statement

_PART_FILE = re.compile(r"([0-9a-f]{16})\.(cnf|drat)")
_TEXT_FILE = re.compile(r"(claim|cover)\.json|coloring\.txt|README\.md|check\.(py|sh)")
# What a killed run leaves of a file that it was writing.
_SCRATCH = re.compile(rf"\.({_PART_FILE.pattern}|{_TEXT_FILE.pattern})\.[0-9a-f]{{8}}\.part")


@dataclass(frozen=True)
class Export:
    """`claim` is what the folder proves: None until it is `finished`. `parts` and `bytes` are so far."""

    claim: str | None
    parts: int
    bytes: int
    expected_bytes: int
    finished: bool


def export(
    ledger: PathLike,
    folder: PathLike,
    control: Control | None = None,
    *,
    announce: Callable[[int], object] = lambda size: None,
) -> Export:
    """Write the result of a ledger of `number` or `solve` as a folder that its check.sh checks.

    The folder must be new, empty, or an export of the same claim, which is then resumed. Before any proof is
    written, `announce` gets the bytes to expect. The ledger is only read.
    """
    control, claim = control or Control(), claim_of(ledger)
    check_folder(folder)
    target, texts, cover = Path(folder), _texts(claim), Cover()
    try:
        expected = expected_bytes(claim, control.stop)
        require_room(target, expected)
        with _sole_use(target):
            _require_ours(target, texts["claim.json"])
            announce(expected)
            for name, text in texts.items():
                write_text(target / name, text)
            (target / "parts").mkdir(exist_ok=True)
            if finished := _prove(claim, target / "parts", cover, control, expected):
                plan = {"reductions": claim.reductions, "splits": dict(sorted(cover.splits.items()))}
                texts["cover.json"] = json.dumps(plan) + "\n"
                write_text(target / "cover.json", texts["cover.json"])
                _remove_leftovers(target, cover)
    except OSError as error:
        raise InputError(f"cannot write into {folder}: {error.strerror or error}") from None
    size = sum(cover.sizes.values()) + sum(len(text.encode()) for text in texts.values())
    return Export(claim.sentence if finished else None, len(cover.sizes), size, expected, finished)


def _texts(claim: Claim) -> dict[str, str]:
    """claim.json comes first, since it marks the folder as ours."""
    return {
        "claim.json": json.dumps(claim.data) + "\n",
        "coloring.txt": "".join(f"{coloring}\n" for coloring in claim.colorings),
        "README.md": statement(claim),
        "check.py": shipped("check.py"),
        "check.sh": shipped("check.sh"),
    }


def _require_ours(folder: Path, claim: str) -> None:
    if not all(_SCRATCH.fullmatch(path.name) for path in folder.iterdir()):
        marker = folder / "claim.json"
        if not marker.is_file() or marker.read_bytes() != claim.encode():
            raise InputError(f"{folder} is not empty, and is no export of this result: name another folder")


@contextmanager
def _sole_use(folder: Path) -> Iterator[None]:
    folder.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        # Some disks have no locks.
        with suppress(OSError):
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"{folder} is in use: another vdw is writing to it") from None
        yield
    finally:
        os.close(descriptor)


def _prove(claim: Claim, folder: Path, cover: Cover, control: Control, expected: int) -> bool:
    def show(progress: Progress) -> None:
        size = sum(cover.sizes.values())
        figures: dict[str, int | str] = {"parts": len(cover.sizes), "size": in_units(size)}
        control.report(Progress(progress.stage, size, max(size, expected), figures))

    if not claim.roots:
        return True
    states = list(map(to_state, claim.roots))
    campaign = Campaign(PartTask(claim.problem, folder), len(states), states.__getitem__, advisor=cover)
    report = run_campaign(campaign, replace(control, report=show), stage="writing proofs")
    if report.witnesses:
        raise Counterexample(report.witnesses[0])
    return report.complete


def _remove_leftovers(folder: Path, cover: Cover) -> None:
    """Those of killed runs, and the parts of a run that split in another way."""
    for path in [*folder.iterdir(), *(folder / "parts").iterdir()]:
        part = _PART_FILE.fullmatch(path.name) if path.parent != folder else None
        if _SCRATCH.fullmatch(path.name) or (part and part[1] not in cover.sizes):
            path.unlink()
