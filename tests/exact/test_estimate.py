import pytest


@pytest.fixture
def patterns(vdw):
    assert (
        vdw("preprocess", "-l", 5, "--size", 9, "--seed", "001", "--window", 150, "-o", "p.pat").status == 0
    )
    return "p.pat"


def test_the_estimate_is_near_the_real_number_of_decisions(vdw, patterns):
    found = vdw("estimate", patterns, "--json").json
    real = vdw("search", patterns, "--ledger", "s.db", "--json").json
    assert 0.6 < found["decisions"] / real["decisions"] < 1.6
    assert 0 < found["low"] <= found["core_seconds"] <= found["high"]


def test_a_stopped_estimate_gives_no_figure(vdw, patterns):
    stopped = vdw("estimate", patterns, "--timeout", 0, "--json")
    assert (stopped.status, stopped.json["core_seconds"]) == (3, None)
