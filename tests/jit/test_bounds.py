"""Kernels check no bounds, so a few tests of each family run again with numba's checks switched on."""

import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from vdw.check.lanes import get, put
from vdw.jit import compiler
from vdw.jit.vector import load, splat, store, word_of

EXERCISES = {
    "lanes": [
        "solver/test_depth_first.py::test_solutions_equal_brute_force[lanes]",
        "solver/test_depth_first.py::test_solutions_with_a_sparse_half_equal_brute_force[lanes]",
        "solver/test_depth_first.py::test_rows_that_span_several_words",
        "solver/test_depth_first.py::test_progressions_longer_than_the_unrolled_code",
        "solver/test_depth_first.py::test_windows_of_length_six",
    ],
    "checker": ["check/test_tree.py::test_without_hints_windows_are_counted_and_their_extensions_refuted"],
    "cellwise": [
        "tunnels/test_kernel.py::test_kernel_and_cnf_admit_the_windows_of_brute_force",
        "tunnels/test_kernel.py::test_gaps_beyond_one_vector_are_swept",
        "tunnels/test_extend.py::test_a_stretch_of_zipped_residues_grows_to_1131_cells",
    ],
    "local": [
        "local/test_moves.py::test_costs_and_gains_are_those_of_all_progressions",
        "local/test_moves.py::test_a_climb_outgrows_its_state_and_ends_at_the_limit",
        "local/test_skeleton.py::test_a_long_coloring_keeps_to_its_skeleton_and_serves_as_a_start",
        "local/test_cyclic.py::test_a_period_is_found_exactly_where_brute_force_finds_one",
    ],
    "construct": ["construct/test_scan.py::test_the_screen_keeps_exactly_the_primes_without_a_forbidden_row"],
}


@pytest.mark.parametrize("family", EXERCISES)
def test_kernels_stay_within_their_arrays(family):
    finished = subprocess.run(
        [sys.executable, "-m", "pytest", "-qx", *EXERCISES[family]],
        cwd=Path(__file__).parents[1],
        # Less optimization compiles sooner.
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "1"},
        capture_output=True,
        text=True,
        timeout=1200,
    )
    assert finished.returncode == 0, finished.stdout + finished.stderr


# Each with the last place that lies within two vectors.
ACCESSES = {
    "load": (lambda words, offset: word_of(load(words, offset), 0), 64),
    "store": (lambda words, offset: store(words, offset, splat(0)), 64),
    "the checker's get": (lambda words, index: put(words, 0, get(words, index)), 1),
    "the checker's put": (lambda words, index: put(words, index, get(words, 0)), 1),
}


@pytest.mark.parametrize("access", ACCESSES)
def test_a_vector_beyond_its_array_is_caught_only_when_asked(access, monkeypatch):
    function, last = ACCESSES[access]
    # Unchecked accesses stay within the larger array.
    words = np.zeros(32, np.int64)[8:24]
    compiler._define_new_primitives()
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", True)
    checked = numba.njit(function)
    for inside in (0, last):
        checked(words, inside)
    for outside in (-1, last + 1):
        with pytest.raises(IndexError):
            checked(words, outside)
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", False)
    assert not numba.njit(function)(words, last + 1)
