"""The tuned numbers of `construct`. None can make a result wrong. Effort is in about core seconds."""

SEARCH_EFFORT, BLOCK_EFFORT = 6.0, 2.0
"""The defaults for the searches of periods and of blocks."""

# The scan of primes.
FIRST_CEILING = 256
"""The first round takes the primes up to this."""
FIRST_LOOK = 5
"""A bad prime shows within this many times the usual number of comparisons, or is looked at again."""
MAX_OFFSET_WORDS = 20_000
"""If there are more words of offsets to try, only those over a subgroup of the colors are."""
HORIZON_MARGIN, MIN_HORIZON = 6, 500
"""A scan ends where fewer than e ** -HORIZON_MARGIN working primes are expected beyond, but not earlier."""

# The search for periods.
CYCLE_COLORS = range(5, 9)
"""With fewer colors, no period beyond the residues was ever found. With more, products are longer."""
MAX_SWEPT_PERIOD = 500
"""While the period to beat is shorter, all shapes are tried."""
SWEEP_ROUND = 0.1
"""The effort of one round of those."""
FEW_CELLS = 100
"""Local search tries to beat a result that is shorter."""
PATIENCE = 0.05
"""That of such a climb, and of the search for a period over a prime."""

# The search for blocks.
FIXED_SECONDS = 2e-3
"""What the smallest search costs, with listing its symmetry."""
FREE_ATOMS = 45
"""Up to this many atoms, a search costs little more."""
GROWTH_PER_ATOM = 0.14
"""Beyond them, the logarithm of its cost grows by this much."""
CROWDING = 1.3
"""Progressions that lack a class are this much more of an obstacle than if they were independent."""
LONG_SHOT = 2.0
"""The highest price worth paying, over the square root of the effort. A short search soon gives up hope."""
MOST_FOR_ONE = 0.25
"""The share of the effort after which the search of one symmetry is given up."""
STEERING_SLACK = 2
"""Only clauses with at most this many atoms more than the shortest steer the branching."""

# The ends.
TRIALS_PER_END = 1000
"""The cells that are tried at one end before its search gives up."""
CONTENDER = 0.95
"""Longer ends can make up for a period that is this much shorter."""
