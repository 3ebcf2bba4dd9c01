"""What is to be checked for a ledger of `number`, `solve` or `unavoidable`."""

import hashlib
from collections.abc import Callable

from vdw.campaign.ledger.standing import CHECK_PREFIX, PARTS_NOTE, checks
from vdw.campaign.ledger.writing import Ledger
from vdw.campaign.work import Campaign
from vdw.check import claims
from vdw.check.job import Job
from vdw.check.theorem import Theorem
from vdw.core.control import Control, Progress
from vdw.core.errors import InputError
from vdw.exact.checking import CheckTask, as_searched, parts_of
from vdw.exact.overview import Overview, result_in
from vdw.verdicts.certifying.plan import Plan, Trees


def exact_plan(ledger: Ledger, control: Control, goal_of: Callable[[Overview], claims.Goal]) -> Plan:
    found = result_in(ledger)
    if not found.decided:
        kind = found.question["kind"]
        raise InputError(f"{ledger.database.name} has no result to certify yet: run vdw {kind} to its end")
    goal, searched = goal_of(found), found.rests_on
    names = searched[len(searched) - len(goal.jobs) :]
    trees = tuple(_trees(ledger, name, job, control) for name, job in zip(names, goal.jobs, strict=True))

    def conclude() -> Theorem | None:
        receipts = {each.name: each.totals.count for each in checks(ledger) if each.totals.complete}
        checked = [each.campaign.name for each in trees]
        if not receipts.keys() >= set(checked):
            return None
        return goal.theorem([receipts[name] + ledger.note(PARTS_NOTE + name)["receipt"] for name in checked])

    return Plan(trees, conclude)


def _trees(ledger: Ledger, searched: str, job: Job, control: Control) -> Trees:
    """The parts are stored, so that a later release, which may split in another way, can resume."""
    name = CHECK_PREFIX + searched
    receipt, (root,) = as_searched(job, ledger.status(searched).task)
    if ledger.note(PARTS_NOTE + name) is None:
        control.report(Progress("splitting into parts"))
        for_splitting, states = parts_of(root, control.stop)
        ledger.set_note(PARTS_NOTE + name, {"receipt": receipt + for_splitting, "states": states})
    states = ledger.note(PARTS_NOTE + name)["states"]
    task = CheckTask((root,), digest=hashlib.sha256("\n".join(states).encode()).hexdigest())
    return Trees(Campaign(task, len(states), states.__getitem__, name), (range(len(states)),))
