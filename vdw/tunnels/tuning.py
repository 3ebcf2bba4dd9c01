"""The tuned numbers of the tunnels. They decide what is tried and how fast, but never what counts as good."""

# ---- Work, which the kernel counts. It grows roughly with time, but is the same in every run.

#: The work in one unit of effort, which is about a second of one core.
WORK_PER_SECOND = 80_000_000
#: A kernel returns after so much, about 20 ms, which keeps Ctrl-C quick.
WORK_PER_CALL = 2_000_000
#: Each thread gets about so much of a level at a time.
WORK_PER_BATCH = 8_000_000
#: A first batch has so many nodes for each thread, since their work is not yet known.
FIRST_BATCH_NODES = 16
#: Less than this is not worth handing to a thread.
WORK_PER_CHUNK = 60_000
#: A batch is cut into at most so many chunks for each thread.
CHUNKS_PER_THREAD = 6
#: What putting a node on the grid costs.
WORK_PER_NODE = 20
#: What Python costs for each round of kernel calls.
WORK_PER_ROUND = 6_000
#: What a new grid costs, for each of its cells and strides.
WORK_PER_GRID_ENTRY = 40

# ---- Branching

#: How much more a progression counts if it would force a cell than if it would lack two.
FORCING_WEIGHT = 6
#: Stands for the progressions that lack more cells. Above 0.
BASE_PRESSURE = 20
#: Far cells lie on fewer of those, and deciding them first scatters the search.
DISTANCE_WEIGHT = 2
#: How many open cells are appraised for a decision.
CANDIDATES = 16
#: The same with fixed cells, which press on open ones everywhere, not only near the center.
CANDIDATES_WITH_FIXED_CELLS = 256
#: The same with words. Appraisal does not see them, and they bite soonest on a compact stretch.
CANDIDATES_WITH_WORDS = 3

# ---- Scouting

#: The first samples keep so many nodes of each level.
FIRST_BREADTH = 48
#: Each later round of scouting is this many times as broad.
BREADTH_GROWTH = 3
#: It needs room for so many times the nodes of the last round, since it holds children and copies too.
SCOUTING_ROOM = 32
#: The scouts' reach grows in steps of at least this share.
FINEST_STEP = 0.03

# ---- Windows

#: The first window is this much wider than the scouts' reach, so that few ordinary colorings fill it.
WIDENING = 1.15
#: Words make a wide window cheap, and favor regular colorings that fill a narrow one in great numbers.
WIDENING_WITH_WORDS = 1.4
#: The next window has this share of the cells, if one is too wide. Below 1.
NARROWING = 0.93
#: A window that took less work is narrowed even if it had survivors.
TRIFLING_WORK = 0.3 * WORK_PER_SECOND
#: The most that an optional route may take.
OPTIONAL_WORK = 10 * WORK_PER_SECOND
#: A seed of the spread tunnel is put off after so much.
SEED_WORK = 3 * WORK_PER_SECOND
#: A window that was put off is taken to need this many times the work, and is allowed as many times more.
RETRY_GROWTH = 8
#: A window is begun if its estimate is within this much work,
PATIENCE = 3 * WORK_PER_SECOND
#: plus this many times the work so far.
PATIENCE_GROWTH = 20

# ---- Default tunnels

#: How many of the largest suitable primes give seeds.
SEED_PRIMES = 12
#: Beyond this multiple of K^(L-1), residues without a run of L are too rare to look for.
PRIME_RANGE = 16
#: At most this many color permutations are tried for a mirror.
MAX_SWAPS = 32

# ---- Memory

#: The frontier's reserve for deeper levels halves over this many unfinished ones, and never runs out.
RESERVE_LEVELS = 32
#: A batch takes one part in so many of the free memory, since its children and their copies need room too.
BATCHES_IN_MEMORY = 256
#: Windows are merged and extended in batches of so many cells.
EXTENSION_BATCH_CELLS = 2**21
