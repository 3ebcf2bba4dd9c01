"""The tuned numbers by which `lowerbound` shares its effort, which is in about the seconds of one core."""

SHARES = {"local": 2, "cyclic": 2, "tunnels": 1}
"""Those of a method that is not gaining."""
GAINING_SHARES = 10
"""For a method that holds the best coloring, or lengthened it in the latter half of the search."""

ROUND_SHARE = 1 / 12
"""A round gives each worker this share of the effort that it has spent so far."""
SHORTEST_ROUND, LONGEST_ROUND = 0.03, 3.0
"""The limits of that effort. No trial is longer than a round."""

REST_SOON, REST_LATER = 0.5, 4.0
"""In one pass, a method rests after so much effort without a gain: beside short tunnels, and without any."""
SHORT_PASS = 4.0
"""Tunnels that take more effort than this are in for a long pass."""

PRIMES_PER_EFFORT = 1_000_000
"""With a small effort, constructions scan the primes up to this many times that."""
