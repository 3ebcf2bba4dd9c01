"""How far a ledger's claim is to be believed: certified, withdrawn or neither, and who did the work."""

from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import asdict, dataclass

from vdw.campaign.ledger.database import Database
from vdw.campaign.ledger.provenance import Origin, here_and_now, joined
from vdw.campaign.ledger.reading import LedgerReader, Status
from vdw.campaign.ledger.writing import Ledger, store_note
from vdw.campaign.totals import unite
from vdw.check.theorem import Theorem, inherited
from vdw.core.errors import CheckFailed, InputError
from vdw.core.files import PathLike

#: The campaigns of the checker have the names of those that they check, after this.
CHECK_PREFIX = "certify "
#: That of the checker's states and receipts. Work in another format cannot be added to.
CHECK_FORMAT = 2
#: With the name of a campaign of the checker after it: the parts into which its tree was cut.
PARTS_NOTE = "parts to "
WITHDRAWN_NOTE = "withdrawn"
_THEOREM_NOTE = "theorem"
_SENTENCE_NOTE = "certified"  # what format 1 has for a theorem
_ROUND_NOTE = "round"  # how often the certification has started again
_APPEAL_NOTE = "appeal"  # the withdrawal that this round lifts if all of it passes


@dataclass(frozen=True)
class Standing:
    """`theorem` is the checker's, if that is the ledger's claim. `withdrawn` says which check has failed."""

    theorem: Theorem | None = None
    withdrawn: str | None = None
    provenance: tuple[Origin, ...] = ()
    checked_by: tuple[Origin, ...] = ()
    checked: int = 0  # the patterns, or parts of a tree, that the checker has done
    unchecked: tuple[range, ...] = ()  # those that it has not, once it has begun

    @property
    def certified(self) -> bool | None:
        return False if self.withdrawn else isinstance(self.theorem, Theorem) or None

    def require_upheld(self, ledger: PathLike | None) -> None:
        if self.withdrawn:
            raise CheckFailed(
                f"the result of {ledger} is withdrawn, so start a new ledger, or certify --again: "
                f"{self.withdrawn}"
            )


def searches(ledger: LedgerReader) -> list[Status]:
    """The campaigns that are not the checker's."""
    return [ledger.status(name) for name in ledger.names() if not name.startswith(CHECK_PREFIX)]


def checks(ledger: LedgerReader) -> list[Status]:
    return [ledger.status(name) for name in ledger.names() if name.startswith(CHECK_PREFIX)]


def standing_of(ledger: LedgerReader, claim: str | None = None, rests_on: Sequence[str] = ()) -> Standing:
    """`claim` is the result about to be shown, in the checker's words. It rests on those campaigns."""
    notes, checking = ledger.notes(), checks(ledger)
    withdrawn = notes.get(WITHDRAWN_NOTE)
    # A counterexample is saved with the checker's work, a moment before the note is.
    if not withdrawn and any(status.totals.settled for status in checking):
        withdrawn = "certify: the checker found a good coloring that the ledger rules out"
    theorem = _stored_theorem(ledger)
    if withdrawn or theorem is None or theorem.claim != claim:
        theorem = None
    concluded_by = [Origin(**notes[_THEOREM_NOTE]["by"])] if _THEOREM_NOTE in notes else []
    checked_by = joined([*_origins(checking), *concluded_by])
    checked = sum(status.totals.done for status in checking)
    unchecked = () if theorem or is_outdated(ledger) else _unchecked(ledger, rests_on)
    return Standing(theorem, withdrawn, _origins(searches(ledger)), checked_by, checked, unchecked)


def _unchecked(ledger: LedgerReader, searched: Sequence[str]) -> tuple[range, ...]:
    """Numbered as `certify` does, through one campaign after another."""
    gaps, offset = list[range](), 0
    for name in (CHECK_PREFIX + each for each in searched):
        parts = ledger.note(PARTS_NOTE + name, {}).get("states", ())
        total = ledger.status(name).totals.total if name in ledger.names() else len(parts)
        gaps += (range(offset + gap.start, offset + gap.stop) for gap in ledger.missing(name, total))
        offset += total
    return unite(gaps)


def _stored_theorem(ledger: LedgerReader) -> Theorem | None:
    notes = ledger.notes()
    with suppress(CheckFailed):
        if _THEOREM_NOTE in notes:
            return Theorem.from_json(notes[_THEOREM_NOTE]["theorem"])
    return inherited(notes[_SENTENCE_NOTE]) if _SENTENCE_NOTE in notes else None


def _origins(campaigns: Iterable[Status]) -> tuple[Origin, ...]:
    return joined(origin for status in campaigns for origin in status.provenance)


def store_theorem(ledger: Ledger, theorem: Theorem) -> None:
    """That lifts a withdrawal under appeal, but none that has come since."""
    lifted = [WITHDRAWN_NOTE, _APPEAL_NOTE] * is_appealed(ledger)
    with ledger.writing() as sql:
        store_note(sql, _THEOREM_NOTE, {"theorem": asdict(theorem), "by": vars(here_and_now())})
        sql.executemany("DELETE FROM notes WHERE name = ?", zip(lifted))


def withdraw(path: PathLike, reason: str) -> None:
    """Store a failed check. This needs no writer's lock, so it reaches a search that is under way."""
    try:
        with closing(Database(path)) as database, database.transaction(write=True) as sql:
            store_note(sql, WITHDRAWN_NOTE, reason)
            sql.execute("DELETE FROM notes WHERE name = ?", (_APPEAL_NOTE,))
    except InputError as error:
        raise CheckFailed(f"{reason}; and this failure could not be stored: {error}") from None


def is_appealed(ledger: LedgerReader) -> bool:
    notes = ledger.notes()
    return _APPEAL_NOTE in notes and notes[_APPEAL_NOTE] == notes.get(WITHDRAWN_NOTE)


def is_outdated(ledger: LedgerReader) -> bool:
    """Whether it holds work of the checker that cannot be added to."""
    old_parts = (
        name.startswith(PARTS_NOTE) and isinstance(value, list) for name, value in ledger.notes().items()
    )
    return any(old_parts) or any(status.task["format"] != CHECK_FORMAT for status in checks(ledger))


def is_of_certification(name: str) -> bool:
    """Whether the note or the campaign belongs to one round."""
    notes = (_THEOREM_NOTE, _SENTENCE_NOTE, _ROUND_NOTE, _APPEAL_NOTE)
    return name in notes or name.startswith((PARTS_NOTE, CHECK_PREFIX))


def progress_of_certification(ledger: LedgerReader) -> tuple[int, bool, bool]:
    """Ledgers that are equal in this can join the checker's work. Otherwise the greater has the say."""
    return ledger.note(_ROUND_NOTE, 0), _stored_theorem(ledger) is not None, not is_outdated(ledger)


def forget_certification(ledger: Ledger, *, new_round: bool) -> None:
    """A new round appeals against a withdrawal, and in a merge prevails over copies from before it."""
    withdrawn, number = standing_of(ledger).withdrawn, ledger.note(_ROUND_NOTE, 0) + new_round
    notes, campaigns = (
        list(filter(is_of_certification, names)) for names in (ledger.notes(), ledger.names())
    )
    with ledger.writing() as sql:
        sql.executemany("DELETE FROM notes WHERE name = ?", zip(notes))
        for name in campaigns:
            ledger.delete_campaign(sql, name)
        store_note(sql, _ROUND_NOTE, number)
        for name in (WITHDRAWN_NOTE, _APPEAL_NOTE) if withdrawn else ():
            store_note(sql, name, withdrawn)
