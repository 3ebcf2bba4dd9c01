"""The tuned numbers of the estimate and the audit of a pattern search. None of them can change a verdict."""

# The estimate

#: How long it samples, by default.
ESTIMATE_SECONDS = 40
#: The patterns that are drawn for one walk to start from.
PATTERNS_PER_WALK = 24
#: Without a pattern file, this share of the time goes to finding a long coloring.
COLORING_SHARE = 0.25
#: The share of what is then left for the tree of `number`, if start patterns are to be compared.
NUMBER_SHARE = 0.5
#: The share of the rest for making those patterns.
PREPROCESS_SHARE = 0.5
#: Below this many core seconds, start patterns cannot save enough to be worth two commands.
WORTH_PATTERNS_SECONDS = 600.0

# The audit

#: The patterns that it searches again, by default.
AUDIT_SAMPLES = 20
#: The share of them that is drawn from those with good windows. In a hard search nearly all have none.
FERTILE_SHARE = 0.25
