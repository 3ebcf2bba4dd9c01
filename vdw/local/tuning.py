"""The tuned numbers of local search. None of them can make a result wrong.

They were chosen on problems of the published table. Effort is in about the seconds of one core.
"""

from typing import NamedTuple


class Habits(NamedTuple):
    """Those of one side of the pool."""

    patience: float
    """A factor on the patience of each level."""
    fresh_share: float
    """Of the climbs above level 0, this many start from nothing too."""
    growth: float
    """The patience of one climb grows by this factor at each level. If it lags, there are more climbs."""


# One climb.
BASE_WEIGHT = 4
"""That of a clause which has not been violated of late."""
MAX_HEAVY = 120
"""While this many clauses are above the base weight, each raise takes 1 from all of them."""
SIDEWAYS_PERCENT = 15
"""How often a best move that gains nothing is made."""
SLIDE_PERCENT = 10
"""How often an end cell in a violated clause is dropped for one at the other end."""
ROOM_TO_WISH = 200
"""The cells of a start wait while more clauses than this are violated."""

# A climb in a skeleton.
SKELETON_BASE_WEIGHT, SKELETON_MAX_HEAVY = 4, 20
"""As above, but violated clauses do not count as heavy."""
SKELETON_SLIDE_PERCENT, MAX_SLIDE, VIOLATED_TO_SLIDE = 2, 12, 2
"""How often the window slides past a violated clause, how far at most, and with how many violated at most."""
EASY_WORK_PER_CELL = 40
"""If its last new cells took at most this work for each cell of the window, twice as many come next."""
CELLS_PER_STRIDE = 64
"""But at most one for so many that it has."""
PACKINGS = 300
"""Tries to enlarge the set of residues of a new skeleton."""
STRAY_SHARE = 0.12
"""A coloring from elsewhere counts as one in a skeleton if less than this share of its marks lie outside."""

# Which climbs are made.
PATIENCE_PER_CELL = 1.2e-5
"""That of level 0, which climbs from nothing, for each cell of the longest coloring so far."""
LEVEL_RATIO = 4
"""Each level has this many times the patience of the one below."""
FREE = Habits(patience=1, fresh_share=0.35, growth=LEVEL_RATIO)
IN_SKELETONS = Habits(patience=2, fresh_share=0.4, growth=1.3)
TRAILING_SHARE = 0.2
"""Climbs are made in skeletons and outside them. The side that lacks the longest coloring gets this share."""
REPEATS_TO_YIELD = 5
"""Skeletons get that share too once so many new ones have tied the longest coloring: it seems their limit."""
MODULUS_FALLOFF = 2.5
"""Moduli are ranked by their longest coloring. The odds for a new skeleton fall as this power of the rank."""
FRESH_ODDS = {"palindrome": 15, "plain": 15, "many cells": 10, "shorter": 25, "longer": 20}
"""The kinds of climb from nothing, outside skeletons."""
ONWARD_ODDS = {"as it is": 15, "unconfined": 20, "trimmed": 35, "multiplied": 15, "loosened": 10}
"""The kinds of climb from a coloring of the pool."""
MAX_ENTRIES = 600
"""The colorings that each side of the pool keeps."""
MAX_TRIALS = 2000
"""In one round. On a large cluster, climbs grow more patient rather than more numerous."""

# The cyclic tunnel.
REACH = 3
"""Periods go up to this multiple of the shortest that is wanted."""
NEAR_ENOUGH = 0.7
"""A period is wanted if its copies fill this share of the longest coloring, since its ends may grow."""
EFFORT_PER_CELL = 2e-5
"""That of the first visit to a period."""
VISIT_RATIO = 3
"""Each visit to a period has this many times the effort of the last, up to the limit of a trial."""
FALLOFF = 4
"""A period that is x times too long waits until the shortest has had x ** FALLOFF times its effort."""
MOST_SLACK = 0.7
"""With mixed lengths, exact periods are rare. A visit may lengthen the longest by up to this share."""
PATIENCE_PER_PAIR, PATIENCE_RATIO = 1e-6, 1.5
"""The patience for one shape, for each pair of its orbits, and its growth from one visit to the next."""
ENDS_PATIENCE = 0.01
"""That of the climb which extends the copies of a period."""
