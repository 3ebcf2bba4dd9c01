"""The tuned numbers of `sat`. None of them can change an answer."""

# Budgets, in conflicts

#: The default for a solver that is kept between cubes, and so loses little by giving one up.
WARM_CONFLICTS = 1000
#: The default for a solver that starts anew each time.
COLD_CONFLICTS = 15_000
#: The factor by which a budget grows when a cube outlives it, and shrinks when one does not.
CUBE_BUDGET_GROWTH = 1.25
#: Each run of a portfolio's lane gets this many times the budget of the one before, so that one must finish.
RUN_BUDGET_GROWTH = 1.5
#: For confirming a learned clause, in an engine that cannot propagate alone.
CONFIRMING_CONFLICTS = 20

# Splitting

#: The most variables that one split decides, by default.
DEFAULT_DEPTH = 3
#: An occurrence counts this many times less for each further open literal of its clause.
OCCURRENCE_DECAY = 2.5
#: Frequencies in a larger formula are taken from an even sample of its clauses.
SAMPLED_LITERALS = 500_000
#: The longest clause that is tested for allowing just one of its literals, to branch on all of them.
LARGEST_GROUP = 64
#: How many of the latest failed assumptions are kept to prune cubes.
KEPT_FAILURES = 2000

# Sharing

#: The longest clause that each strategy shares, by default.
DEFAULT_SHARE = {"split": 0, "portfolio": 10}
#: The most clauses that one cube passes on.
SHARED_PER_CUBE = 100
#: A run collects its clauses this often, while the solver still holds them and the trace is small.
CONFLICTS_PER_HARVEST = 20_000
#: The most clauses that it collects each time.
SHARED_PER_HARVEST = 1000
#: The size of a portfolio's store of shared clauses.
PORTFOLIO_STORE_LITERALS = 100_000
#: That of a split is smaller, since every worker's solver keeps what it is given for good.
SPLIT_STORE_LITERALS = 20_000

# Cardinality constraints

#: Up to this k, at most k of n is a counter of about 2k(n - k) clauses, and then a network of about n log²k.
#: Unit propagation is complete on both.
LARGEST_COUNTER = 12
#: Up to here an encoding beats an engine that counts, since the solver learns clauses about its variables.
MAX_ENCODED_CLAUSES = 1_000_000
