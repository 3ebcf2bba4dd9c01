"""What is to be checked for a ledger of `search` or `fpga run`."""

from collections.abc import Iterator
from itertools import accumulate

from vdw.campaign.ledger import Ledger
from vdw.campaign.records import RootRecord, unite
from vdw.campaign.standing import CHECK_PREFIX
from vdw.campaign.work import DEFAULT_NAME, Campaign
from vdw.certification.plan import BY_TREE, Plan, Trees
from vdw.check import claims
from vdw.control import Control, Stopped
from vdw.errors import CheckFailed, InputError
from vdw.exact.checking import CheckTask, to_state
from vdw.files import PathLike
from vdw.search.covering import check_cover, proof_of
from vdw.search.ledgers import COVERED_NOTE, patterns_of, unchecked_verdict
from vdw.search.verdict import Verdict

NAME = CHECK_PREFIX + DEFAULT_NAME


def search_plan(ledger: Ledger, control: Control, source: PathLike | None, lemma: PathLike | None) -> Plan:
    path = ledger.database.name
    verdict = unchecked_verdict(ledger, path, lemma)
    if not verdict.done and verdict.total:
        raise InputError(f"the ledger {path} holds no finished pattern to certify")
    patterns = patterns_of(ledger, path, source, control)
    if not check_cover(patterns, control):
        raise Stopped
    ledger.set_note(COVERED_NOTE, patterns.digest)
    proof, cover = proof_of(patterns, control), patterns.cover
    claims.one_longer(cover.problem, verdict.coloring or "", proof.avoided, proof.images)
    ready = unite(range(record.root, record.root + 1) for record in _done(ledger, DEFAULT_NAME))
    if sum(map(len, ready)) != verdict.done:
        raise CheckFailed(f"the ledger counts {verdict.done:,} finished patterns, but lacks records of some")

    def limit(record: RootRecord | None) -> int:
        """It depends on the pattern's own record, so ranges can be certified before all are searched."""
        return max(record.longest, len(cover.witness)) + 1 if record and record.count else 0

    def results() -> Iterator[tuple[int, int, int, int]]:
        searched = _done(ledger, DEFAULT_NAME)
        for checked in _done(ledger, NAME):
            record = next((each for each in searched if each.root == checked.root), None)
            yield checked.root, limit(record), record.count if record else 0, checked.count

    def proved() -> bool:
        reach = proof.reach(results())
        if reach is not None:
            _require_implied(verdict, reach)
        return reach is not None

    firsts = accumulate((case.count for case in cover.cases), initial=0)
    starts = tuple(first for first, case in zip(firsts, cover.cases, strict=False) if case.count)
    task = CheckTask(tuple(proof.job(first, 0) for first in starts), starts, patterns.digest)
    campaign = Campaign(
        task, len(patterns), lambda root: to_state(proof.job(root, limit(ledger.root(root)))), NAME
    )
    return Plan(
        _claim(verdict), _grounds(verdict, patterns.digest), (Trees(campaign, ready),), proved, verdict.value
    )


def _done(ledger: Ledger, name: str) -> Iterator[RootRecord]:
    return (record for record in (ledger.roots(name) if name in ledger.names() else ()) if record.done)


def _require_implied(verdict: Verdict, reach: int) -> None:
    """The verdict comes from the search's side, so its arithmetic is not taken on trust."""
    beyond, covers_from = verdict.longest + 1, verdict.cover.covers_from
    if reach > beyond:
        raise CheckFailed(
            f"a pattern reaches more than the {verdict.longest:,} cells of the longest coloring"
        )
    bounds = [bound for bound in (verdict.value, verdict.upper_bound, verdict.n0) if bound is not None]
    if verdict.value not in (None, beyond) or (
        bounds and (covers_from is None or min(bounds) < max(covers_from, reach))
    ):
        raise CheckFailed("the verdict does not follow from the cover and the longest coloring")


def _claim(verdict: Verdict) -> str:
    problem, avoided = verdict.cover.problem, verdict.cover.avoided
    if verdict.value is not None:
        return f"{problem} = {verdict.value}"
    if verdict.n0 is not None:
        return (
            f"For {problem}, every good coloring of {verdict.n0} cells holds {avoided}, reversed or recolored"
        )
    if verdict.upper_bound is not None:
        return f"{verdict.longest} < {problem} <= {verdict.upper_bound}"
    if verdict.conditional_value is not None:
        return f"If {verdict.assumptions[0]}, then {problem} = {verdict.conditional_value}"
    without = f" without {avoided}" if avoided else ""
    return (
        f"For {problem}, the start patterns have {verdict.count:,} good windows, "
        f"and no good coloring{without} of more than {verdict.longest} cells holds one"
    )


def _grounds(verdict: Verdict, digest: str) -> str:
    cover, patterns = verdict.cover, f"the {verdict.total:,} start patterns with checksum {digest[:16]}"
    steps = [f"verified a good coloring of {verdict.longest} cells"] if verdict.longest else []
    if cover.lemma is not None:
        start = f"n0 + {cover.margin}" if cover.covers_from is None else cover.covers_from
        without = f" without {cover.avoided}" if cover.avoided else ""
        steps.append(f"confirmed that {patterns} cover all good colorings{without} of {start} cells or more")
        patterns = "them"
    steps.append(f"listed the {verdict.count:,} good windows around {patterns} {BY_TREE}")
    return f"{', '.join(steps)}, and refuted every extension of one to {verdict.longest + 1} cells"
