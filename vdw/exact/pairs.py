"""The palindromic pair (p, q) of Ahmed, Kullmann and Snevily.

Every n <= p has a good palindrome, and p is the largest such. No n >= q has one, and q is the smallest such.
Dropping both end cells keeps a palindrome good, so each parity has one threshold.
"""


def first_gaps(even: str, odd: str) -> tuple[int, int]:
    """The next even and odd sizes after two palindromes. An empty one stands for none of odd size."""
    return len(even) + 2, len(odd) + 2 if odd else 1


def pair_of(even: str, odd: str) -> tuple[int, int]:
    """From the longest good palindromes of each parity."""
    gaps = first_gaps(even, odd)
    return min(gaps) - 1, max(gaps) - 1
