"""The tuned numbers of `preprocess`. A poor one makes a search slow or its verdict weak, never wrong."""

# The coloring whose length is the margin to spend

#: The effort of the tunnels that look for it, if the lengths differ.
LOWER_BOUND_EFFORT = 1.0
#: If they are equal, constructions try the primes up to this many times the natural window.
PRIMES_PER_WINDOW = 2

# Seeds and cases

#: A seed's lemma is proved at once if that takes no more, and else it is assumed.
QUICK_LEMMA_DECISIONS = 5e6
#: The shortest run of one color that gets a case of its own.
SHORTEST_RUN = 3
#: Ever finer splits: the cells of context on each side of the longest run, and of the next.
CONTEXT_CELLS = ((1,), (2,), (2, 1))
#: Below this window the whole search takes seconds, and cases by context would only add to them.
CONTEXT_WINDOW = 150
#: Finished seeds are forbidden in this share of a later context's window. Further out they prune little.
CONTEXT_ZONE = 0.31
#: The same for the case of a shorter run.
RUN_ZONE = 0.35
#: The same for the last case, which takes every word.
CLOSING_ZONE = 0.2

# Growth

#: By default, a pattern has one cell for so many of its window.
WINDOW_CELLS_PER_CELL = 10
#: That size is kept within these.
DEFAULT_SIZES = range(8, 30)
#: By default, a case stops growing before it has more patterns.
DEFAULT_PATTERNS = 100_000
#: From this many patterns on, their growth is steady enough to refuse a size that is too large.
STEADY_PATTERNS = 100_000
#: How many cells on either side of a word are tried, to see if a seed follows from it.
NEARBY_CELLS = 10
#: That is given up once more words are alive.
NEARBY_WORDS = 1000
