"""The tree checker against brute force, by solution counts, under honest, random and corrupted hints."""

import ast
import random
import re
import subprocess
import sys
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import good_colorings, has_sparse_half, is_good

import vdw.check
from vdw.check import tree
from vdw.check.coloring import require_good
from vdw.check.job import Job, refutation, require_receipt, with_sparse_half
from vdw.check.question import Question
from vdw.check.tree import Counterexample, step
from vdw.core.control import Stop
from vdw.core.errors import CheckFailed
from vdw.core.problem import SYMBOLS, Problem
from vdw.solver.hints import SearchHints

# The most cells at which brute force is quick.
CELLS = {
    **{(3,): 4, (1, 3): 4, (2, 2): 4, (2, 5): 10, (3, 3): 9, (3, 4): 18, (4, 4): 14, (3, 9): 12},
    **{(2, 2, 2): 4, (2, 3, 3): 14, (3, 3, 3): 7, (3, 2, 4): 8, (2, 2, 3, 3): 7, (2, 3, 2, 2): 8},
}


class RandomHints:
    """Cells, atoms and maps of any value and number, in range or not."""

    def __init__(self, random_seed):
        self.chance = random.Random(random_seed)
        self.splits = self.chance.randrange(8)

    def split(self, question, cells):
        self.splits -= 1
        return [
            self.chance.randint(-2, question.n + 1)
            for _ in range(self.chance.randrange(4) * (self.splits > 0))
        ]

    def symmetry(self, question, cells):
        names = self.chance.sample(SYMBOLS[: question.problem.colors], question.problem.colors)
        if self.chance.random() < 0.2:
            names = self.chance.choices("012.z", k=self.chance.randrange(5))
        return self.chance.random() < 0.5, "".join(names)

    def chooser(self, question, colorings):
        generator = np.random.default_rng(self.chance.getrandbits(32))

        def choose(nodes):
            nodes[:] = -1
            size = self.chance.choice([len(nodes), len(nodes), 0, 3])
            return generator.integers(-5, self.chance.choice([2 * question.n + 1, 500, 2**62]), size)

        return choose

    def urgent(self, question, colorings, clauses):
        clauses.atoms[:] = 0
        return np.random.default_rng(self.chance.getrandbits(32)).integers(-1, 2, self.chance.randrange(50))

    def pulse(self):
        pass


class SplittingHints(SearchHints):
    """The search's own hints, with the first steps split although they are small."""

    def __init__(self, splits):
        super().__init__(Stop())
        self.splits = splits

    def split(self, question, cells):
        self.splits -= 1
        return SearchHints(Stop(), must_split=True).split(question, cells) if self.splits >= 0 else []


any_hints = st.builds(RandomHints, st.integers()) | st.builds(SplittingHints, st.integers(0, 6))


def receipts(job, hints):
    waiting = [job]
    while waiting:
        receipt, parts = step(waiting.pop(), hints)
        waiting += parts
        yield receipt


@st.composite
def jobs(draw):
    lengths = draw(st.sampled_from(sorted(CELLS)))
    n, colors = draw(st.integers(0, CELLS[lengths])), SYMBOLS[: len(lengths)]
    avoid = draw(st.just(()) | st.lists(st.text(colors, min_size=1, max_size=4), max_size=3).map(tuple))
    question = Question(
        Problem(lengths), n, avoid, draw(st.integers(0, n // 2)), draw(st.integers(0, 3)) == 0
    )
    question = replace(question, sparse_half=bool(question.wild) and draw(st.booleans()))
    fixed = draw(st.dictionaries(st.integers(0, n), st.sampled_from(colors), max_size=3))
    return Job(question, "".join(fixed.get(cell, ".") for cell in range(n)))


def solutions(job):
    question = job.question
    return [
        coloring
        for coloring in good_colorings(question.problem.lengths, job.cells)
        if not any(word in coloring[question.rim : question.n - question.rim] for word in question.avoid)
        and (coloring == coloring[::-1] or not question.palindrome)
        and (not question.sparse_half or has_sparse_half(question.problem.lengths, coloring))
    ]


@settings(max_examples=150)
@given(jobs())
def test_a_job_up_to_reflection_keeps_each_solution_or_its_reversal(job):
    whole = refutation(job.question.problem, job.question.n)
    if job != whole:
        with pytest.raises(CheckFailed, match="some of them"):
            with_sparse_half(job)
    job, kept = whole, set(solutions(*with_sparse_half(whole).parts))
    assert kept <= set(solutions(job))
    assert all(coloring in kept or coloring[::-1] in kept for coloring in solutions(job))
    assert bool(kept) == bool(solutions(job))


@settings(max_examples=400)
@given(jobs(), any_hints)
def test_any_hints_give_the_count_of_brute_force(job, hints):
    require_receipt(job, len(solutions(job)), sum(receipts(job, hints)), "all")


@pytest.mark.parametrize("batch", [30, tree.BATCH])
@pytest.mark.parametrize(
    ("lengths", "cells"),
    [
        ((4, 4), "." * 20),
        ((3, 3, 3), "." * 9),
        ((2, 2, 3, 4), "." * 7),
        ((3, 40), "1" * 30 + "." * 6 + "1" * 26 + "." * 8),
    ],
)
def test_many_batches_and_wide_rows_lose_no_node(lengths, cells, batch, monkeypatch):
    job = Job(Question(Problem(lengths), len(cells)), cells)
    count = len(solutions(job))
    monkeypatch.setattr(tree, "BATCH", batch)
    assert count > 512
    require_receipt(job, count, sum(receipts(job, SplittingHints(0))), "all")


@pytest.mark.parametrize(("lengths", "n"), [((3, 6), 32), ((2, 2, 3, 3), 17)])
def test_without_hints_windows_are_counted_and_their_extensions_refuted(lengths, n):
    job = Job(Question(Problem(lengths), 7), "." * 7, limit=n)
    require_receipt(job, len(solutions(job)), sum(receipts(job, tree.Hints())), "all")
    with pytest.raises(Counterexample):
        step(replace(job, limit=n - 1), tree.Hints())


@st.composite
def extensions(draw):
    lengths, most = draw(
        st.sampled_from([((3, 3), 9), ((3, 4), 18), ((2, 3, 3), 14), ((2, 2, 3), 9), ((3, 5), 22)])
    )
    n, colors = draw(st.integers(1, 8)), SYMBOLS[: len(lengths)]
    words = st.lists(st.text(colors, min_size=2, max_size=4), max_size=2).map(tuple)
    cells = draw(st.text(colors + ".", min_size=n, max_size=n))
    banned = draw(words) if len(lengths) == 2 else ()
    return Job(Question(Problem(lengths), n, draw(words)), cells, draw(st.integers(n, most)), banned)


@settings(max_examples=250)
@given(extensions(), any_hints)
def test_an_extension_is_refuted_exactly_if_brute_force_has_none(job, hints):
    lengths, windows = job.question.problem.lengths, solutions(job)
    if job.banned:
        # A symmetry may turn the window, which a claim about images allows, and this one does not.
        hints.splits = 0
    around = (
        long for long in good_colorings(lengths, job.limit) if any(window in long for window in windows)
    )
    if any(not any(word in long for word in job.banned) for long in around):
        with pytest.raises(Counterexample) as caught:
            sum(receipts(job, hints))
        assert len(caught.value.coloring) == job.limit and is_good(lengths, caught.value.coloring)
    else:
        require_receipt(job, len(windows), sum(receipts(job, hints)), "all")


@settings(max_examples=300)
@given(st.sampled_from(sorted(CELLS)), st.text("0123", max_size=16))
def test_the_coloring_checker_agrees_with_brute_force(lengths, text):
    coloring = "".join(SYMBOLS[int(symbol) % len(lengths)] for symbol in text)
    with nullcontext() if is_good(lengths, coloring) else pytest.raises(CheckFailed, match="progression"):
        require_good(Problem(lengths), coloring)
    with pytest.raises(CheckFailed, match="has a color"):
        require_good(Problem(lengths), coloring + SYMBOLS[len(lengths)])


def test_a_part_that_is_lost_or_done_twice_shows_in_the_receipts():
    job = Job(Question(Problem((4, 4)), 35), "." * 35)
    parts = [receipt for receipt in receipts(job, SplittingHints(5)) if receipt]
    require_receipt(job, 0, sum(parts), "all")
    for wrong in (sum(parts[1:]), sum(parts) + parts[-1]):
        with pytest.raises(CheckFailed, match="do not add up"):
            require_receipt(job, 0, wrong, "all")


def test_a_part_that_is_done_in_place_of_its_equal_in_size_shows_in_the_receipts():
    job = Job(Question(Problem((3, 4)), 18), "." * 18)
    receipt, (first, second) = step(job, type("Split", (tree.Hints,), {"split": lambda *_: [8]})())
    paid = {part: step(part, tree.Hints()).receipt for part in (first, second)}
    require_receipt(job, 0, receipt + paid[first] + paid[second], "all")
    with pytest.raises(CheckFailed, match="do not add up"):
        require_receipt(job, 0, receipt + 2 * paid[first], "all")


@pytest.mark.parametrize(("lengths", "n", "count"), tree._KNOWN_ANSWERS)
def test_the_known_answers_are_those_of_brute_force(lengths, n, count):
    assert len(list(good_colorings(lengths, n))) == count


@pytest.mark.parametrize("alive", [True, False])
def test_a_kernel_that_is_broken_checks_nothing(alive, monkeypatch):
    monkeypatch.setattr(tree, "propagate", lambda clauses, nodes: np.full(len(nodes), alive))
    monkeypatch.setattr(tree, "_KNOWN_ANSWERS", (((3, 3), 8, 6), ((3, 3), 9, 0)))
    tree.require_known_answers.cache_clear()
    with pytest.raises(tree.Broken, match="miscounts"):
        step(refutation(Problem((3, 3)), 9), tree.Hints())


@pytest.mark.parametrize("cells", ["....", "..2..", "..?.."])
def test_cells_that_do_not_fit_the_question_are_refused(cells):
    with pytest.raises(CheckFailed, match="no partial coloring"):
        step(Job(Question(Problem((3, 3)), 5), cells), RandomHints(0))


VOCABULARY = {"vdw", "vdw.core.errors", "vdw.jit", "vdw.core.problem"}


def test_the_checker_imports_nothing_of_the_searches():
    files = sorted(Path(vdw.check.__file__).parent.glob("*.py"))
    for path in files:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            names += ["." * node.level + (node.module or "")] if isinstance(node, ast.ImportFrom) else []
            for name in names:
                assert (
                    not name.startswith(("vdw", ".", "importlib"))
                    or name.startswith("vdw.check.")
                    or name in VOCABULARY
                )
    script = f"import sys, {', '.join(f'vdw.check.{path.stem}' for path in files)}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    others = {name for name in loaded.split() if re.match(r"vdw(?!\.(check|jit)\b)", name)}
    assert others <= {*VOCABULARY, "vdw.core"}


def test_no_other_code_reaches_for_what_makes_receipts_and_theorems():
    package = Path(vdw.check.__file__).parents[1]
    for path in set(package.rglob("*.py")) - set(package.glob("check/*.py")):
        text = path.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("vdw.check."):
                assert not any(alias.name.startswith("_") for alias in node.names), path
        assert not re.search(r"\b(steps|tree|claims|theorem|checker)\._[a-z]|\bTheorem\(", text), path


def test_the_manual_gives_the_size_of_the_trusted_base():
    package = Path(vdw.check.__file__).parents[1]
    files = [*package.glob("check/*.py"), package / "core/problem.py", package / "core/errors.py"]
    lines = sum(len(path.read_text(encoding="utf-8").splitlines()) for path in files)
    assert f"{round(lines, -2):,} lines" in (package.parent / "docs" / "trust.md").read_text(encoding="utf-8")
