from dataclasses import replace

import pytest

from vdw.certification import exact_plan
from vdw.solver import depth_first
from vdw.solver.subtree import Subtree


@pytest.fixture
def small_pieces(monkeypatch):
    """Small problems then split into jobs and parts, as large ones do."""
    sample = Subtree.sample

    def never_settling(*arguments):
        return replace(sample(*arguments), exact=False, rows=[])

    monkeypatch.setattr(Subtree, "sample", never_settling)
    monkeypatch.setattr(depth_first, "PIECE_DECISIONS", 24)
    monkeypatch.setattr(exact_plan, "_DECISIONS_PER_PART", 40)
