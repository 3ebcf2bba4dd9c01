"""The mutation benchmark can fail: its faults take effect, and its oracle tells true from false."""

import pytest

from benchmarks import mutation_faults as faults
from benchmarks.mutation import COMMAND_LINE, TRUSTED, WEIGHTS, Outcome, judge
from benchmarks.mutation_oracle import CannotJudge, falsehoods
from benchmarks.mutation_scenarios import Run, Step
from vdw.exact.pairs import pair_of

ASKED = {"lengths": (3, 5), "n": 21}
HOLDS = "every good coloring of {} cells holds 111, reversed or recolored"


def test_the_paths_that_it_names_exist():
    paths = [path for group in (TRUSTED, COMMAND_LINE, *WEIGHTS) for path in group]
    assert [path for path in paths if not (faults.ROOT / path).exists()] == []


def test_faults_are_planted_in_lines_that_run_and_change_what_they_do(monkeypatch):
    words = "0110", "010"
    with faults.tracing() as trace:
        sound = pair_of(*words)
    assert {line.path for line in trace} == {"vdw/exact/pairs.py"}
    results = set()
    for fault in (fault for line, kinds in trace.items() for fault in faults.faults_of(line, kinds)):
        with monkeypatch.context() as patch:
            for function, code in faults.swaps(fault):
                patch.setattr(function, "__code__", code)
            try:
                results.add(pair_of(*words))
            except (TypeError, ValueError):
                results.add(None)
    p, q = sound
    assert {(p - 1, q), (p + 1, q), (p, q - 1), (p, q + 1), 0} <= results
    assert pair_of(*words) == sound


@pytest.mark.parametrize(
    ("sentence", "true", "false"),
    [
        ("w(2;3,5) = {}", 22, 21),
        ("W(2,3) = {}", 9, 10),
        ("w(5;2^3,3,3) = {}", 20, 19),
        ("20 < w(2;3,5) <= {}", 22, 21),
        ("The palindromic pair of w(2;3,5) is (16, {})", 21, 22),
        (f"For w(2;3,5), {HOLDS}", 22, 3),
        (f"If {HOLDS}, then w(2;3,5) = 20", 3, 22),
        ("For W(2,3), there is no good coloring of {} cells", 9, 8),
        ("For W(2,3), the number of good colorings of 8 cells is exactly {}", 6, 7),
        ('For W(2,3), there is a good palindrome of 3 cells of the form "{}"', "0.0", "0.1"),
        ("For W(2,3), there is a good coloring of 8 cells without 0 in the central {}", 2, 4),
    ],
)
def test_the_oracle_reads_each_kind_of_claim(sentence, true, false):
    assert not falsehoods(ASKED, {"claim": sentence.format(true)})
    assert falsehoods(ASKED, {"claim": sentence.format(false)})


def test_the_oracle_passes_no_sentence_that_it_cannot_read():
    with pytest.raises(CannotJudge):
        falsehoods(ASKED, {"claim": ""})


@pytest.mark.parametrize(
    ("shown", "outcome"),
    [
        ({"value": 22, "certified": True}, Outcome.HARMLESS),
        ({"value": 22, "certified": None}, Outcome.REFUSED),
        ({"value": 21, "certified": None}, Outcome.FALSE),
        ({"value": 21, "certified": True}, Outcome.CERTIFIED_FALSE),
        ({"value": 21, "claim": "w(2;3,5) = 22", "certified": True}, Outcome.CERTIFIED_FALSE),
        ({"status": "unsat", "certified": True}, Outcome.CERTIFIED_FALSE),
        ({"coloring": "0101011", "certified": True}, Outcome.CERTIFIED_FALSE),
    ],
)
def test_a_false_figure_beside_certified_is_the_worst_outcome(shown, outcome):
    sound = Run([Step("status l", 0, {"value": 22, "certified": True})], ASKED)
    assert judge(Run([Step("status l", 0, shown)], ASKED), sound).outcome is outcome
