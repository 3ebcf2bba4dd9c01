"""The tuned numbers of `number`, `solve` and their estimate. None of them can change an answer."""

# The way to the longest coloring

#: The time for each quick try to extend a coloring, and the least for a repair.
GLANCE_SECONDS = 0.05
#: Local search or repairs get this share of the time that the exhaustive search would take.
CHEAP_SHARE = 0.1
#: If the quick sample puts that search above this, a walk estimates it again.
WORTH_A_WALK_SECONDS = 10.0
#: The first spell of local search. Each later one is twice as long.
FIRST_SPELL_SECONDS = 0.1
#: The most local search for one more cell.
MAX_LOCAL_SEARCH_SECONDS = 120.0
#: The most time on repairs for one more cell.
MAX_REPAIR_SECONDS = 10.0
#: That time is shared among at least this many repairs.
REPAIRS_PER_BUDGET = 16
#: The shares of the cells that a repair opens, in turn.
REPAIR_SHARES = (0.25, 0.5, 0.75)
#: How often a repair keeps its stretch about where it was, and does not put it just anywhere.
REPAIR_IN_PLACE_CHANCE = 0.5
#: The share of the cells at each end that a quick try colors anew.
OUTER_SHARE = 1 / 8
#: How many sizes of palindrome are tried. They exist for some n and not for others.
PALINDROME_REACH = 8

# The exhaustive search

#: A smaller tree, by its sample, is not cut into parts: it is over before anyone asks for the time left.
WORTH_PARTS_DECISIONS = 2**27
#: A tree that is cut has at least this many parts.
LEAST_PARTS = 16
#: The time slice for writing a proof. The lines of a batch wait in memory until it is back.
PROOF_SLICE_SECONDS = 0.5

# The search by a PySAT engine

#: The first budget of a cube.
ENGINE_CONFLICTS = 5000
#: A cube that outlives its budget splits into about this many.
PARTS_PER_CUBE = 8
#: A cube with more colorings splits too: each adds a clause as long as itself, which slows the engine.
COLORINGS_PER_CUBE = 512

# The estimate

#: No figure is given before each share of the work has had this many walks. A spread takes two.
MIN_WALKS = 2
#: Each share gets this many, before walks go where the cost is.
FIRST_WALKS = 4
#: After this many, sampling ends once it has taken longer than the search would.
WALKS_TO_END_EARLY = 12
#: Walks that agree may all have missed the rare, costly ones. So their spread, as a share of their mean, is
#: pooled with this one.
USUAL_SPREAD = 1.5
#: The usual spread counts as this many walks.
USUAL_WALKS = 8
#: What no number of walks takes away: pieces run at another speed within the search than alone.
LEAST_ERROR = 0.15
#: Each half of the interval, in standard errors of the logarithm.
INTERVAL_ERRORS = 2.0
