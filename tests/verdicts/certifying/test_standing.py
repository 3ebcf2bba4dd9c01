"""What may be called certified: theorems in ledgers, checking again, and the ledgers of other releases."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from vdw.campaign.accounts import Accounts
from vdw.campaign.ledger import provenance
from vdw.campaign.ledger.reading import read_ledger
from vdw.campaign.ledger.standing import withdraw
from vdw.campaign.ledger.writing import open_ledger
from vdw.check import tree
from vdw.core.control import Control
from vdw.core.files import data_path
from vdw.core.problem import Problem
from vdw.exact import checking, unavoidable
from vdw.preprocess.cases import Step, grow_cases
from vdw.preprocess.cover import Cover, Lemma
from vdw.preprocess.pattern_file import write_patterns

FIXTURES = Path(__file__).parents[2] / "fixtures"


@pytest.fixture
def run(vdw):
    return lambda command: vdw(*command.split(), "--json")


def set_note(path, name, change):
    with read_ledger(path) as reader:
        description = reader.description
    with open_ledger(path, description) as ledger:
        ledger.set_note(name, change(ledger.note(name)))


def checkers(status):
    return [origin["sources"] for origin in status.json["provenance"] if origin["work"] == "certify"]


def test_jobs_that_are_mixed_up_certify_nothing(run, monkeypatch):
    shutil.copy(data_path("patterns", "w3-3.patterns"), "p")
    honest = Accounts.__init__

    def mixing_up(accounts, *arguments, **options):
        honest(accounts, *arguments, **options)
        first_state = accounts._first_state
        accounts._first_state = lambda root: first_state(root & 7)

    monkeypatch.setattr(Accounts, "__init__", mixing_up)
    monkeypatch.setattr("vdw.pattern_search.pattern_task.SearchTask.check", lambda *_: None)
    assert run("search p --ledger l").json["value"] == 26
    result = run("certify l")
    assert result.json["certified"] is False and "do not add up" in result.json["failure"]


@pytest.fixture
def assuming(run):
    """W(3,3) is 27, and these patterns reach 24 cells. They would give 25 if their seed came early enough."""
    cover = Cover(Problem((3, 3, 3)), (), Lemma("2122110010", None))
    write_patterns("p", grow_cases([Step("2122110010", 14)], cover, 12, Control(1)))
    run("search p --ledger l")


def test_a_lemma_must_be_the_one_that_its_ledger_proves(run, assuming, monkeypatch):
    run("unavoidable -k 3 -l 3 2122110010 --ledger lemma")
    honest = unavoidable.read_unavoidable
    monkeypatch.setattr(unavoidable, "read_unavoidable", lambda path: replace(honest(path), n0=11))
    assert run("status l --lemma lemma").json["value"] == 25
    for command in ("certify l --lemma lemma", "status l --lemma lemma"):
        failed = run(command)
        assert (failed.status, failed.out) == (1, "") and "not the one proved" in failed.err
    assert run("status l").json["withdrawn"] is None


def test_the_step_from_a_lemma_to_the_seed_is_the_checkers(run, assuming, monkeypatch):
    run("unavoidable -k 3 -l 3 11 --ledger lemma")
    assert run("certify l").json["certified"] is run("certify lemma").json["certified"] is True
    for module in ("stored", "covering"):
        monkeypatch.setattr(f"vdw.pattern_search.{module}.cells_to_reach", lambda *_: 0)
    failed = run("status l --lemma lemma")
    assert (failed.status, failed.out) == (1, "") and "does not follow" in failed.err


def test_a_theorem_counts_only_beside_its_own_claim(run):
    run("preprocess -l 4 -o p")
    for command in ("search p --ledger s", "number -l 3,4 --ledger a", "number -l 3,5 --ledger b"):
        run(command)
        assert run(f"certify {command.split()[-1]}").json["certified"] is True
    with closing(sqlite3.connect("s")) as sql, sql:
        sql.execute("DELETE FROM campaigns WHERE id = 1")
    with read_ledger("a") as other:
        set_note("b", "theorem", lambda _: other.note("theorem"))
    set_note("a", "theorem", lambda note: note | {"theorem": note["theorem"] | {"grounds": "altered"}})
    for ledger in "sab":
        shown = run(f"status {ledger}").json
        assert (shown["certified"], shown["claim"]) == (None, None)


def test_only_again_checks_anew_and_only_work_is_credited(run, monkeypatch):
    run("number -l 3,7 --ledger l")
    first, before = run("certify l").json, checkers(run("status l"))
    monkeypatch.setattr(provenance, "source_digest", lambda: "later")
    with monkeypatch.context() as patch:
        patch.setattr(checking, "_step", None)
        assert run("certify l").json == first
    assert checkers(run("status l")) == before != ["later"]
    run("certify l 0:99999 --again").assert_refused("out of bounds")
    assert run("status l").json["certified"] is True
    again = run("certify l --again").json
    assert (again["value"], again["decisions"]) == (46, first["decisions"])
    assert checkers(run("status l")) == ["later"] and before[0] not in again["statement"]


@pytest.mark.parametrize("making", [["number -l 3,7"], ["preprocess -l 4 -o p", "search p"]])
def test_a_whole_pass_lifts_a_withdrawal(making, run, small_pieces):
    for command in [*making[:-1], making[-1] + " --ledger l"]:
        value = run(command).json.get("value")
    run("certify l")
    shutil.copy("l", "certified")
    withdraw("l", "audit: a flipped bit")
    assert run("certify l").json["certified"] is False
    part = run("certify l :2 --again")
    assert (part.status, part.json["certified"], part.json["checked"]) == (0, None, 2)
    for command in ("status l", "merge certified l -o m"):
        assert (run(command).json["certified"], run(command).json["value"]) == (False, None)
    shutil.copy("l", "struck")
    withdraw("struck", "audit: a flipped bit")
    assert run("certify struck").json["certified"] is False
    assert run("certify l").json["value"] == run("status l").json["value"] == value


def test_checking_again_lifts_no_withdrawal_that_is_right(run):
    run("solve -l 4 -n 34 --ledger true")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("vdw.solver.node.Node.at", lambda *_: None)
        assert run("solve -l 4 -n 34 --ledger l").json["status"] == "unsat"
    for command in ("certify l", "certify l --again", "certify l", "status l"):
        assert (run(command).status, run(command).json["certified"]) == (1, False)


def test_a_broken_checker_withdraws_nothing(run, monkeypatch):
    run("number -l 3,5 --ledger l")
    with monkeypatch.context() as patch:
        patch.setattr(tree, "_KNOWN_ANSWERS", (((3, 3), 8, 7),))
        tree.require_known_answers.cache_clear()
        failed = run("certify l")
    assert failed.status and "miscounts" in failed.err
    assert run("certify l").json["value"] == 22


@pytest.mark.parametrize("fixture", ["certified-v1.db", "theorem-v1.db"])
def test_a_stored_certification_is_kept_with_its_credit(fixture, run):
    shutil.copy(FIXTURES / fixture, "l")
    shown = run("status l")
    assert (shown.json["certified"], shown.json["claim"]) == (True, "w(2;3,5) = 22")
    (credited,) = checkers(shown)
    assert credited in run("certify l").json["statement"]
    run("number -l 3,5 --ledger fresh")
    run("certify fresh :0")
    assert checkers(run("merge fresh l -o m")) == checkers(run("status l")) == [credited]
    assert run("certify l --again").json["value"] == 22
    assert checkers(run("status l")) == [provenance.source_digest()]


def test_a_stored_conditional_claim_takes_its_lemma(run):
    shutil.copy(FIXTURES / "conditional-v1.ledger", "l")
    run("unavoidable -l 4 000 --ledger lemma")
    assert run("certify l --lemma lemma").json["value"] == 35
    assert run("status l --lemma lemma").json["claim"] == "W(2,4) = 35"


def test_a_half_certified_ledger_says_that_it_starts_again(run, caplog):
    shutil.copy(FIXTURES / "half-certified-v1.db", "l")
    assert run("certify l").json["value"] == 46 and "starts again" in caplog.text
