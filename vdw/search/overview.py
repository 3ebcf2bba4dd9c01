"""The state of a ledger that belongs to another command than `search`."""

from dataclasses import dataclass
from typing import Any

from vdw.campaign.reading import Status, read_ledger
from vdw.files import PathLike


@dataclass(frozen=True)
class Overview:
    """`question` has the "kind" of the ledger. It claims no result: the command that wrote it does that."""

    question: dict[str, Any]
    running: bool
    campaigns: tuple[Status, ...]
    longest: int


def overview(ledger: PathLike) -> Overview:
    with read_ledger(ledger) as reader:
        notes = reader.notes()
        longest = max(len(notes.get(name, "")) for name in ("longest", "longest avoiding"))
        campaigns = tuple(map(reader.status, reader.names()))
        return Overview(dict(reader.description), reader.is_running(), campaigns, longest)
