"""The verdict of a search from its ledger, with the patterns and the lemma that belong to it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from vdw.campaign.ledger.provenance import source_digest
from vdw.campaign.ledger.reading import LedgerReader, read_ledger
from vdw.campaign.ledger.standing import standing_of
from vdw.campaign.ledger.writing import Ledger
from vdw.campaign.totals import Totals
from vdw.campaign.work import DEFAULT_NAME
from vdw.check.theorem import Theorem
from vdw.core.control import Control
from vdw.core.errors import InputError, excerpt
from vdw.core.files import PathLike
from vdw.core.problem import Problem
from vdw.exact.overview import overview
from vdw.pattern_search.verdict import Verdict, judge
from vdw.preprocess.cases import regrow
from vdw.preprocess.cover import Cover, Lemma
from vdw.preprocess.growth import cells_to_reach
from vdw.preprocess.pattern_file import read_patterns
from vdw.preprocess.pattern_set import PatternSet

KIND = "search"
COVER_NOTE = "cover"
#: Once the cover checker has passed the patterns: their checksum, its margin, and the digest of its sources.
COVERED_NOTE = "covered"
PATTERNS_NOTE = "patterns"
UNCHECKED = "the cover checker has not passed the pattern file"


class PatternsMissing(InputError):
    """The patterns of a ledger are neither at hand nor made again by growth."""


class Unavoidability(NamedTuple):
    """What the ledger of a lemma claims, with the checker's theorem if it is certified."""

    problem: Problem
    pattern: str
    n0: int
    theorem: Theorem | None


def read_verdict(ledger: PathLike, lemma: PathLike | None = None) -> Verdict:
    with read_ledger(ledger) as reader:
        return verdict_of(reader, lemma)


def verdict_of(reader: LedgerReader, lemma: PathLike | None = None) -> Verdict:
    """How far a search is, also while it runs. `lemma` is the ledger that discharges its assumption."""
    cover = cover_of(reader)
    verdict = replace(verdict_on(reader, cover, _totals(reader, cover), lemma), running=reader.is_running())
    if is_covered(reader) or verdict.standing.withdrawn:
        return verdict
    if verdict.done < verdict.total:
        return verdict.without_theorems(UNCHECKED)
    from vdw.pattern_search.covering import check_cover

    try:
        check_cover(patterns_of(reader, None, Control()), Control())
    except PatternsMissing:
        return verdict.without_theorems(f"{UNCHECKED}, which is gone: run vdw search on it")
    return verdict


def result_in(reader: LedgerReader) -> Verdict:
    """What the search has found, whatever came of checking it."""
    cover = cover_of(reader)
    return judge(cover, _totals(reader, cover))


def _totals(reader: LedgerReader, cover: Cover) -> Totals:
    return reader.status().totals if DEFAULT_NAME in reader.names() else Totals(cover.total, cover.total)


def is_covered(reader: LedgerReader) -> bool:
    """Whether the cover checker has passed the patterns, or they claim nothing."""
    notes = reader.notes()
    return notes.get(COVERED_NOTE) is not None or notes[COVER_NOTE]["lemma"] is None


def remember_cover(ledger: Ledger, patterns: PatternSet, control: Control) -> None:
    """As `check_cover`. The note saves a search from checking again, and no theorem rests on it."""
    from vdw.pattern_search.covering import check_cover

    margin = check_cover(patterns, control)
    ledger.set_note(COVERED_NOTE, {"checksum": patterns.digest, "sources": source_digest(), "margin": margin})


def verdict_on(reader: LedgerReader, cover: Cover, totals: Totals, lemma: PathLike | None) -> Verdict:
    """A withdrawn verdict states no theorem. With a lemma, the checker joins those of the two ledgers."""
    discharged, standing = with_lemma(cover, lemma), standing_of(reader)
    if standing.withdrawn:
        # Without its lemma and witness a cover claims nothing that the totals could contradict again.
        bare = judge(replace(cover, lemma=None, witness=""), totals)
        return replace(bare, standing=standing).without_theorems(standing.withdrawn)
    own, verdict = judge(cover, totals), judge(discharged, totals)
    standing = standing_of(reader, own.claim, [DEFAULT_NAME])
    if lemma is not None and standing.theorem and verdict.claim != own.claim:
        standing = replace(standing, theorem=_with_proved_lemma(verdict, standing.theorem, proved_in(lemma)))
    if DEFAULT_NAME in reader.names():
        saved = reader.status()
        verdict = replace(verdict, core_seconds_left=saved.core_seconds_left, seconds_left=saved.seconds_left)
    return replace(verdict, standing=standing, missing=reader.missing(DEFAULT_NAME, cover.total))


def _with_proved_lemma(verdict: Verdict, searched: Theorem, lemma: Unavoidability) -> Theorem | None:
    from vdw.pattern_search.covering import growth_into, theorem_of

    if lemma.theorem is None or searched.reach is None or verdict.cover.lemma is None:
        return None
    growth = growth_into(lemma.problem, lemma.pattern, verdict.cover.lemma.pattern)
    return theorem_of(verdict, searched, (lemma.theorem, lemma.n0, growth))


def patterns_of(reader: LedgerReader, path: PathLike | None, control: Control) -> PatternSet:
    """The patterns that a ledger is about, from `path` if that is given. Raises Stopped."""
    ledger, cover = reader.database.name, cover_of(reader)
    windows = {case.window for case in cover.cases}
    window = windows.pop() if len(windows) == 1 else None

    def candidates() -> Iterator[PatternSet]:
        if path is not None:
            yield read_patterns(path, cover.problem, window)
            return
        noted = Path(reader.note(PATTERNS_NOTE, ""))
        for place in (noted, Path(ledger).parent / noted.name):
            with suppress(InputError, OSError):
                if place.is_file():
                    yield read_patterns(place, cover.problem, window)
        with suppress(InputError):
            if all(case.seeds for case in cover.cases):
                yield regrow(cover, control)

    for patterns in candidates():
        if patterns.digest == reader.description["checksum"] and patterns.cover == cover:
            return patterns
    if path is not None:
        raise InputError(f"the ledger {ledger} belongs to other patterns than {path}: see --patterns")
    raise PatternsMissing(f"the pattern file of {ledger} is not where it was: name it with --patterns")


def cover_of(reader: LedgerReader) -> Cover:
    path = reader.database.name
    if reader.kind != KIND:
        raise InputError(f"{path} is a ledger of {excerpt(reader.kind)}, not of a pattern search")
    try:
        return Cover.from_json(reader.note(COVER_NOTE))
    except (ValueError, TypeError, KeyError):
        raise InputError(
            f"the ledger {path} does not describe its patterns yet: run vdw search again"
        ) from None


def with_lemma(cover: Cover, ledger: PathLike | None) -> Cover:
    """The cover with the n0 that follows for its seed from a finished `unavoidable` or `--avoid` search."""
    if ledger is None:
        return cover
    if cover.lemma is None or not cover.lemma.pattern:
        raise InputError("these patterns rest on no lemma, so --lemma has nothing to prove")
    problem, pattern, n0, _ = proved_in(ledger)
    if problem != cover.problem:
        raise InputError(f"the lemma in {ledger} is about {problem}, not {cover.problem}")
    seed = cover.lemma.pattern
    cells = cells_to_reach(problem, pattern, seed)
    if cells is None:
        raise InputError(f"{ledger} proves {pattern} unavoidable, from which the seed {seed} does not follow")
    n0 += 2 * cells
    return replace(cover, lemma=Lemma(seed, n0 if cover.lemma.n0 is None else min(n0, cover.lemma.n0)))


def proved_in(ledger: PathLike) -> Unavoidability:
    with read_ledger(ledger) as reader:
        kind = reader.kind
        standing_of(reader).require_upheld(ledger)
    if kind == "unavoidable":
        from vdw.exact.unavoidable import read_unavoidable

        found = read_unavoidable(ledger)
        problem, pattern = found.problem, found.pattern
        n0, theorem = found.n0, overview(ledger).standing.theorem
    else:
        verdict = read_verdict(ledger)
        problem, pattern = verdict.cover.problem, verdict.cover.avoided or ""
        n0, theorem = verdict.n0, verdict.standing.theorem
    if n0 is None:
        raise InputError(f"the ledger {ledger} does not prove a pattern unavoidable, or not yet")
    return Unavoidability(problem, pattern, n0, theorem)
