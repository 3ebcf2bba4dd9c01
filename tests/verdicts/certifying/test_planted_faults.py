"""Faults planted in the search, one at a time. Each makes a claim false, which `certify` must reject.

The fault stays in place while the checker runs, so it spoils the hints as well.
"""

from dataclasses import replace

import pytest

from vdw.campaign.accounts import Accounts
from vdw.campaign.pacing import Slice
from vdw.core.control import Control
from vdw.core.problem import Problem
from vdw.exact import checking
from vdw.exact.lengthening import Lengthening
from vdw.pattern_search import stored
from vdw.pattern_search.pattern_task import SearchTask
from vdw.preprocess.cases import Step, grow_cases
from vdw.preprocess.cover import Cover, Lemma
from vdw.preprocess.pattern_file import write_patterns
from vdw.solver import clauses, depth_first, hints, node
from vdw.solver.instance import Instance
from vdw.solver.symmetry import Symmetry

W24 = Problem((4, 4))


def clear_caches():
    clauses.encode.cache_clear()
    hints._node.cache_clear()


@pytest.fixture(autouse=True)
def no_fault_outlives_its_test(small_pieces):
    yield
    clear_caches()


def wrap(patch, owner, name, fault):
    honest = getattr(owner, name)
    patch.setattr(owner, name, lambda *arguments, **options: fault(honest, *arguments, **options))


def progression_too_short(patch):
    def shorter(honest, instance, color):
        whole = honest(instance, color)
        return whole._replace(colors=whole.colors[: max(len(whole.colors) - 1, 3)], max_gap=len(whole.gaps))

    wrap(patch, Instance, "progressions", shorter)


def wrong_symmetry(patch):
    for module in (depth_first, hints):
        patch.setattr(module, "symmetry_of", lambda instance: Symmetry(("01",), True))


def lost_branch(patch):
    wrap(patch, node.Node, "children", lambda honest, *arguments: honest(*arguments)[:1])


def lost_jobs(patch):
    def enter(honest, accounts, ticket, outcome):
        honest(accounts, ticket, replace(outcome, remaining=outcome.remaining[:1]))

    wrap(patch, Accounts, "enter", enter)
    patch.setattr("vdw.campaign.pacing.Pacing.slice", lambda *_: Slice(0, fixed=True))


def extension_stops_early(patch):
    wrap(patch, SearchTask, "_extend", lambda honest, *arguments: (honest(*arguments) or "")[:31] or None)


def zone_one_cell_too_wide(patch):
    def instance(honest, cover, root):
        return replace(honest(cover, root), avoid_rim=max(honest(cover, root).avoid_rim - 1, 0))

    wrap(patch, Cover, "instance", instance)


def capacity_off_by_one(patch, row=-1):
    def smaller(honest, instance):
        encoding = honest(instance)
        limits = encoding.clauses.limits.copy()
        limits[row, 1] -= 1
        return replace(encoding, clauses=encoding.clauses._replace(limits=limits))

    wrap(patch, node, "encode", smaller)


def half_too_sparse(patch):
    capacity_off_by_one(patch, row=0)


def wrong_arithmetic(patch):
    wrap(patch, stored, "judge", lambda honest, *arguments: replace(honest(*arguments), value=34))


def wrong_total(patch):
    wrap(patch, stored, "judge", lambda honest, *arguments: replace(honest(*arguments), count=7))


def limit_lost_on_the_way_to_the_checker(patch):
    extension_stops_early(patch)
    wrap(patch, checking, "from_state", lambda honest, *arguments: replace(honest(*arguments), limit=None))


@pytest.mark.parametrize(
    ("plant", "question", "key"),
    [
        (progression_too_short, "solve -l 4 -n 34", "status"),
        (progression_too_short, "search p", "count"),
        (progression_too_short, "number -l 4 --palindrome", "pair"),
        (wrong_symmetry, "solve -l 3,7 -n 45 --count", "count"),
        (lost_branch, "solve -l 3,7 -n 45", "status"),
        (lost_jobs, "solve -l 4 -n 33 --count", "count"),
        (extension_stops_early, "search p", "value"),
        (zone_one_cell_too_wide, "search p", "count"),
        (capacity_off_by_one, "solve -l 2,2,3,4 -n 24", "status"),
        (half_too_sparse, "solve -l 2,2,3,3 -n 16", "status"),
        (limit_lost_on_the_way_to_the_checker, "search p", "value"),
        (wrong_arithmetic, "search p", "value"),
        (wrong_total, "search p", "count"),
    ],
)
def test_a_false_claim_is_rejected_and_withdrawn(plant, question, key, vdw, monkeypatch):
    steps = [Step("000", 14), Step("", 16, rim=3)]
    write_patterns("p", grow_cases(steps, Cover(W24, ()), 4, Control(1)))
    truth = vdw(*question.split(), "--json").json[key]
    with monkeypatch.context() as patch:
        clear_caches()
        plant(patch)
        claimed = vdw(*question.split(), "--ledger", "l", "-j", 1, "--json")
        assert claimed.status == 0 and claimed.json[key] not in (truth, None)
        vdw("merge", "l", "-o", "copy")
        result = vdw("certify", "l", "--json")
    assert (result.status, result.json["certified"], result.json["value"]) == (1, False, None)
    clear_caches()
    if plant not in (wrong_arithmetic, wrong_total):
        assert vdw("certify", "copy", "--json").json["certified"] is False
    for command in ("status l", "merge l -o m", "certify l"):
        later = vdw(*command.split(), "--json")
        assert (later.status, later.json["certified"], later.json["value"]) == (1, False, None)
    again = vdw(*question.split(), "--ledger", "l")
    assert again.status == 1 and "withdrawn" in (again.out + again.err).lower()
    assert "=" not in again.out and "unsat" not in again.out


def n0_too_small(patch):
    patch.setattr(Cover, "covers_from", 35)


def avoided_word_forgotten(patch):
    wrap(patch, stored, "judge", lambda honest, cover, totals: honest(replace(cover, avoided=None), totals))


def wrong_conditional_value(patch):
    wrap(patch, stored, "judge", lambda honest, *arguments: replace(honest(*arguments), conditional_value=34))


@pytest.mark.parametrize(
    ("plant", "step", "cover"),
    [
        (n0_too_small, Step("", 36), Cover(W24, ())),
        (avoided_word_forgotten, Step("", 12), Cover(W24, (), avoided="000")),
        (wrong_conditional_value, Step("0001", 12), Cover(W24, (), Lemma("0001", None))),
    ],
)
def test_a_verdict_that_the_checker_does_not_derive_is_rejected(plant, step, cover, vdw, monkeypatch):
    write_patterns("p", grow_cases([step], cover, 6, Control(1)))
    truth = vdw("search", "p").out
    plant(monkeypatch)
    assert vdw("search", "p", "--ledger", "l").out.split("\n")[0] != truth.split("\n")[0]
    assert "does not follow" in vdw("certify", "l", "--json").json["failure"]


def test_a_false_lemma_does_not_withdraw_the_search_that_cites_it(vdw, monkeypatch):
    write_patterns("p", grow_cases([Step("0001", 12)], Cover(W24, (), Lemma("0001", None)), 8, Control(1)))
    vdw("search", "p", "--ledger", "l")
    with monkeypatch.context() as patch:
        patch.setattr(Lengthening, "_cheaply", lambda *_: None)
        clear_caches()
        progression_too_short(patch)
        vdw("unavoidable", "-l", 4, "000", "--ledger", "lemma")
    clear_caches()
    result = vdw("certify", "l", "--lemma", "lemma", "--json")
    assert (result.status, result.json["certified"], result.json["value"]) == (1, False, None)
    assert vdw("status", "lemma", "--json").json["certified"] is False
    assert vdw("status", "l", "--json").json["withdrawn"] is None


def test_a_failed_audit_is_stored_and_survives_a_merge(vdw, monkeypatch):
    vdw("preprocess", "-l", 4, "--window", 20, "-o", "p")
    with monkeypatch.context() as patch:
        wrap(patch, SearchTask, "run", lambda honest, *arguments: replace(honest(*arguments), count=0))
        assert vdw("search", "p", "--ledger", "l", "--json").json["value"] == 35
    vdw("merge", "l", "-o", "before")
    assert vdw("audit", "l", "--samples", 1000).status == 1
    for command in ("status l", "search p --ledger l", "merge before l -o m", "audit l --samples 1"):
        later = vdw(*command.split(), "--json").json
        assert (later["value"], later["upper_bound"], later["certified"]) == (None, None, False)
        assert later["withdrawn"].startswith("audit: pattern")
