"""Palindromic pairs, against brute force by their definition and against the published table."""

import pytest
from reference import good_colorings, is_good

from vdw.core.problem import SYMBOLS
from vdw.tables.known import pair_records


def has_good_palindrome(lengths, n):
    middles = SYMBOLS[: len(lengths)] if n % 2 else [""]
    halves = good_colorings(lengths, n // 2)
    return any(is_good(lengths, half + middle + half[::-1]) for half in halves for middle in middles)


@pytest.mark.parametrize(
    "lengths", [(1, 1), (1, 3), (2, 2), (3,), (3, 4), (2, 3, 3), (2, 2, 3, 3), (2, 3, 4)]
)
def test_the_pair_is_that_of_the_definition(lengths, vdw):
    with_one = [n for n in range(24) if has_good_palindrome(lengths, n)]
    p, q = min(set(range(25)) - set(with_one)) - 1, max(with_one) + 1
    found = vdw("number", "-l", ",".join(map(str, lengths)), "-k", len(lengths), "--palindrome", "--json")
    assert (found.status, found.json["pair"], found.json["value"]) == (0, [p, q], None)


@pytest.mark.parametrize("record", [record for record in pair_records() if record.pair[1] < 100], ids=str)
def test_the_quick_published_pairs(record, vdw):
    lengths = record.problem.short_lengths
    assert vdw("number", "-l", lengths, "--palindrome", "--json").json["pair"] == list(record.pair)
    assert vdw("known", "-l", lengths, "--palindrome", "--json").json["pair"] == list(record.pair)


def test_a_stop_gives_no_pair_and_the_ledger_is_not_that_of_the_number(vdw):
    stopped = vdw("number", "-l", "3,8", "--palindrome", "--ledger", "l", "--timeout", 0, "--json")
    assert (stopped.status, stopped.json["pair"], vdw("status", "l", "--json").json["pair"]) == (
        3,
        None,
        None,
    )
    vdw("number", "-l", "3,8", "--ledger", "l").assert_refused("another search")
    vdw("number", "-l", "3,8", "--palindrome", "--list", "all").assert_refused("--list")
    assert "(52, 57)" in vdw("number", "-l", "3,8", "--palindrome", "--ledger", "l").out
    assert "(52, 57)" in vdw("status", "l").out
