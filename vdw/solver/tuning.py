"""The tuned numbers of the exhaustive solver. They decide its speed and its tree, but never its answers.

Most of them change the parts of a search, which all machines that share one must agree on.
"""

from typing import NamedTuple

# ---- Pieces

#: A subtree whose sample has at most so many decisions is a piece.
PIECE_DECISIONS = 2**20
#: Nor may its sample have more solutions than this.
PIECE_SOLUTIONS = 2**16
#: A piece that outgrows those by this factor is given up and split.
TOLERANCE = 6
#: A symmetric piece is this many times smaller, since splitting it saves up to half of it.
SYMMETRIC_SHRINK = 16
#: A large node is split so many levels deep at once, which spares sampling those in between.
MAX_SPLIT_LEVELS = 3
#: A subtree abounds in solutions if it has more than so many for each decision.
ABUNDANT = 0.01
#: Roughly, on one core.
SECONDS_PER_DECISION = 2e-7
#: The lanes' steps between two looks at the stop signal, times the atoms that each of them reads.
ATOMS_PER_CALL = 2**24
#: Even a step without clauses costs as much as reading so many atoms.
ATOMS_PER_EMPTY_STEP = 8192

# ---- Branching in the upper tree

#: A clause weighs this much less for each atom that is missing.
DECAY = 1 / 3
#: And less again for each color beyond two that the atom's cell has left: to deny it one forces nothing.
WIDE_DECAY = 0.35
#: And less again outside a sparse half, since the search stays in that half for long.
OUTSIDE_DECAY = 0.8
#: Forcing a cell is worth more if that cell gains much in turn, this many rounds deep. At least 1.
GAIN_ROUNDS = 3
#: The share of an atom's worth that it inherits in this way, from 0 to 1.
INHERITED_SHARE = 0.6
#: A cell with more colors left has more children, which its gains must make up for.
CHOICE_PENALTY = 1.5
#: The wild child of a cell is the larger, the more wild cells its limits can spare.
SPARE_PENALTY = 0.6
#: With few to spare, a cell that is wild unless it takes its last color is all but forced.
LAST_COLOR_BONUS = 10.0

# ---- The lanes


class LaneTuning(NamedTuple):
    candidates: int  # the best cells, which each lane scores
    root_gain: int  # an atom's gain starts at up to this much, for the clauses that the lanes do not weigh
    scored: float  # the share of each color's clauses, the heaviest, that steer the branching
    swept: float  # the share that each pass takes in


#: The search stays in a core of cells, and the heavy clauses stand out.
TWO_COLORS = LaneTuning(candidates=80, root_gain=30, scored=0.25, swept=0.48)
#: A color of length 3 forces cells far away, so the root says little about the cells that will matter.
TWO_COLORS_WITH_3 = LaneTuning(candidates=160, root_gain=2, scored=0.6, swept=0.8)
#: Three colors or more, none of them wild.
MORE_COLORS = LaneTuning(candidates=50, root_gain=12, scored=0.5, swept=0.8)
#: Which cells turn wild differs from node to node.
WILD_COLORS = LaneTuning(candidates=80, root_gain=30, scored=0.6, swept=0.9)

#: One pass in so many takes in the rare clauses. It is odd, so that the colors take turns.
THOROUGH_PERIOD = 5
#: Loads limit the speed, so up to this many clauses that overlap along one gap share theirs, as a strip.
MAX_STRIP = 5
#: Clauses of up to so many atoms are propagated by unrolled code.
MAX_UNROLLED = 12
#: Longer clauses hardly ever get short enough within a piece to have a weight.
MAX_SCORED = 18
#: Up to this size, each atom of a clause reads the others. A longer one is rated once, and they read that.
MAX_SHORT = 4
#: An atom gains 2^4, 2^2 or 2^0 from a live clause that it would leave with 1, 2 or 3 atoms missing.
WEIGHT_COLUMNS = (4, 2, 0)
#: Weights are added this many at a time, so that few carries run the whole width of the sum.
BLOCK = 4
#: Denying a color to a cell that keeps two more forces nothing, so its score is halved this often.
WIDE_HALVINGS = 5
#: What denying its last color to a cell gains, which makes it wild. Below 2^GAIN_BITS.
WILD_GAIN = 500
#: The slack is how many more wild cells the whole may take than the sparse half. It counts up to this.
MAX_SLACK = 3
#: For each unit of slack, the score of a cell outside that half is halved this often.
SLACK_HALVINGS = 2

# ---- Leaders

#: In a tree whose sample has fewer decisions, a leader saves less than it takes to choose one.
WORTH_A_LEADER = 2**24
#: The same with wild colors. There a leader must first win a race against the sparse half.
WORTH_A_RACE = 2**27
#: The cells that a window must lose before it abounds in solutions are found to within this share.
LOSS_PRECISION = 1 / 16
#: A half of the places, as a share of those cells.
PLACES_SHARE = 0.42
#: The same with a color of length 3, where solutions come gradually, in families that are cheap to halve.
PLACES_SHARE_WITH_3 = 0.55
#: Rivals have so many times the places.
RIVAL_FACTORS = (1.4, 0.7)
#: The cells of the likely leader's word.
LIKELY_WORD_SIZE = 32
#: Those of a rival's word.
RIVAL_WORD_SIZE = 12
#: The word is decided first until so many of its cells lack the last color. Longer clauses say little.
WORD_ATOMS = 9
#: Solutions come in families that differ in a few free cells. So many cells tell the families apart.
TELLING_CELLS = 6
#: Probes get this share of the refutation's decisions.
PROBING_SHARE = 0.015
#: But at most so many atoms times decisions.
MAX_PROBING_WORK = 1e12
#: With more atoms in its clauses, a single probe would take all of that.
MAX_RACED_ATOMS = 400_000
#: A race has at least so many rounds, unless only one contender is left.
MIN_RACE_ROUNDS = 4
#: One probe errs by about this much in its logarithm.
PROBE_ERROR = 0.8
#: Probes underrate a tree whose cost lies in a few branches, so a rival must seem this many times cheaper.
CLEAR_WIN = 2.5
#: To a probe, even an empty piece costs as much as this many decisions.
EMPTY_PIECE_DECISIONS = 10_000

# ---- Parts

#: A search is cut until its parts have about so many decisions each.
DECISIONS_PER_PART = 2**21
#: Or until it has so many parts.
MAX_PARTS = 500

# ---- The survey, which counts nodes of the upper tree. The lanes need two or three times as many.

#: Each stratum keeps so many of its nodes.
NODES_PER_STRATUM = 3
#: One survey draws at most so many pieces.
SURVEYED_PIECES = 3
#: Their size. Pieces smaller than the search's own would overstate the cost of setting them up.
PIECE_NODES = 2**19
#: Even an empty piece costs as much as this many nodes, and must not become a rare event of huge weight.
EMPTY_PIECE_NODES = 2000

# ---- Hints for the checker

#: This share of the clauses, the heaviest, forces most cells. A pass that begins with them saves others.
URGENT_SHARE = 0.3
