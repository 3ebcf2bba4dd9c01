"""The verdict of a search from its ledger alone, and of several ledgers joined."""

from collections.abc import Sequence
from dataclasses import replace

from vdw.campaign.merging import merge_ledgers
from vdw.campaign.reading import LedgerReader, Status, read_ledger
from vdw.campaign.records import Totals
from vdw.errors import InputError, excerpt
from vdw.files import PathLike
from vdw.preprocess.cover import Cover, Lemma
from vdw.preprocess.growth import cells_to_reach
from vdw.problem import Problem
from vdw.search.verdict import Verdict, judge

KIND = "search"
COVER_NOTE = "cover"
PATTERNS_NOTE = "patterns"


def status(ledger: PathLike, lemma: PathLike | None = None) -> Verdict:
    """How far a search is, also while it runs. `lemma` is the ledger that discharges its assumption."""
    with read_ledger(ledger) as reader:
        cover = cover_of(reader, ledger)
        running = reader.is_running()
        saved = reader.status() if reader.names() else Status("", {}, Totals(cover.total, cover.total))
    verdict = judge(with_lemma(cover, lemma), saved.totals)
    return replace(verdict, running=running, seconds_left=saved.seconds_left)


def merge(ledgers: Sequence[PathLike], output: PathLike, lemma: PathLike | None = None) -> Verdict:
    """Join the ledgers of ranges that were run apart. A ledger already at `output` is joined in."""
    for ledger in ledgers:
        with read_ledger(ledger) as reader:
            _require_search(reader, ledger)
    merge_ledgers(ledgers, output)
    return status(output, lemma)


def cover_of(reader: LedgerReader, path: PathLike) -> Cover:
    _require_search(reader, path)
    try:
        return Cover.from_json(reader.note(COVER_NOTE))
    except (ValueError, TypeError, KeyError):
        raise InputError(
            f"the ledger {path} does not describe its patterns yet: run vdw search again"
        ) from None


def _require_search(reader: LedgerReader, path: PathLike) -> None:
    kind = reader.description.get("kind")
    if kind != KIND:
        raise InputError(f"{path} is a ledger of {excerpt(str(kind))}, not of a pattern search")


def with_lemma(cover: Cover, ledger: PathLike | None) -> Cover:
    """The cover with the n0 that follows for its seed from a finished `unavoidable` or `--avoid` search."""
    if ledger is None:
        return cover
    if cover.lemma is None or not cover.lemma.pattern:
        raise InputError("these patterns rest on no lemma, so --lemma has nothing to discharge")
    problem, pattern, n0 = _proved_in(ledger)
    if problem != cover.problem:
        raise InputError(f"the lemma in {ledger} is about {problem}, not {cover.problem}")
    seed = cover.lemma.pattern
    cells = cells_to_reach(problem, pattern, seed)
    if cells is None:
        raise InputError(f"{ledger} proves {pattern} unavoidable, from which the seed {seed} does not follow")
    n0 += 2 * cells
    return replace(cover, lemma=Lemma(seed, n0 if cover.lemma.n0 is None else min(n0, cover.lemma.n0)))


def _proved_in(ledger: PathLike) -> tuple[Problem, str, int]:
    with read_ledger(ledger) as reader:
        kind = reader.description.get("kind")
    if kind == "unavoidable":
        from vdw.exact.unavoidable import read_unavoidable

        result = read_unavoidable(ledger)
        problem, pattern, n0 = result.problem, result.pattern, result.n0
    else:
        verdict = status(ledger)
        problem, pattern, n0 = verdict.cover.problem, verdict.cover.avoided or "", verdict.n0
    if n0 is None:
        raise InputError(f"the ledger {ledger} does not prove a pattern unavoidable, or not yet")
    return problem, pattern, n0
