"""Primes and their primitive roots."""

from itertools import count
from math import isqrt

import numpy as np
from numpy.typing import NDArray

# Products of two residues fit in 64 bits, and the table of a prime in 2 GB.
MAX_PRIME = 2**31 - 1


def prime_factors(number: int) -> list[int]:
    """The different primes that divide the number, ascending."""
    factors, divisor = [], 2
    while divisor * divisor <= number:
        if number % divisor == 0:
            factors.append(divisor)
            while number % divisor == 0:
                number //= divisor
        divisor += 1
    return [*factors, number] if number > 1 else factors


def is_prime(number: int) -> bool:
    return prime_factors(number) == [number]


def is_primitive_root(root: int, prime: int) -> bool:
    return root % prime != 0 and all(
        pow(root, (prime - 1) // q, prime) != 1 for q in prime_factors(prime - 1)
    )


def primitive_root(prime: int, order: int = 1, unity: int = 1) -> int:
    """The smallest one whose power (prime - 1) / order is `unity`, a residue of that order."""
    roots = (root for root in count(1) if pow(root, (prime - 1) // order, prime) == unity)
    return next(root for root in roots if is_primitive_root(root, prime))


def primes_between(low: int, high: int) -> NDArray[np.int64]:
    """The primes p with low < p <= high, ascending."""
    first = max(low + 1, 2)
    sieve = np.ones(max(0, high + 1 - first), np.bool_)
    for prime in primes_between(1, isqrt(high)).tolist() if high >= 4 else ():
        sieve[max(prime * prime - first, -first % prime) :: prime] = False
    return np.flatnonzero(sieve).astype(np.int64) + first
