"""The tuned numbers of the campaign loop. None of them can change a result."""

# The loop

#: The longest sleep, since a stop signal cannot wake the loop.
TICK_SECONDS = 0.1
#: How often it saves to the ledger.
SAVE_SECONDS = 1.0
#: How long halted workers get to hand in what they have.
DRAIN_SECONDS = 1.0
#: Above this many slots, looking through the batches under way is left to the ticks.
FEW_SLOTS = 64
#: Pointless jobs dropped in one go, so that the loop still hears a stop.
MAX_DROPS = 10_000
#: How deep a worker that refuses some jobs looks into the stack.
SEARCH_DEPTH = 256

# Time slices

#: The slice of a run that has gone on for a while, with enough jobs waiting.
USUAL_SLICE_SECONDS = 5.0
#: The longest slice. With a second more to save it, a crash loses under a minute.
MAX_SLICE_SECONDS = 45.0
#: Slices grow with the age of the run, so that a short run still shows progress.
SHARE_OF_AGE = 0.25
#: Slices grow with the cluster, so that the coordinator and a Dask scheduler keep up.
BATCHES_PER_SECOND = 400
#: How many times longer than a short slice the others are, at the least.
LONG_TO_SHORT = 4

# Batches

#: A split leaves a few dozen jobs, most of them tiny, however long the job before them took.
AMPLE_BATCH = 32
#: The most jobs in one batch.
MAX_BATCH = 1000
#: The most in all batches together, which bounds the coordinator's memory on a large cluster.
MAX_JOBS_OUT = 400_000
#: A worker that cannot split keeps the last jobs from idle ones for at least this long.
RECALL_SECONDS = 2.0
#: A halt may cost the piece of work in hand, so a batch this close to its end is left to finish.
HALT_COST_SECONDS = 0.2

# The time left

#: Results must have come in for so long before they tell the pace.
SETTLING_SECONDS = 1.0
#: Of a pause, as by Ctrl-Z, only this much counts toward the pace.
PAUSE_SECONDS = 5.0
#: Fewer done roots say too little about the rest.
ENOUGH_ROOTS = 6
#: A run that is shorter needs no forecast.
FIRST_SAMPLE_SECONDS = 2.0
#: A forecast is shown once it has this many samples.
ENOUGH_SAMPLES = 6
#: The share of one core that sampling takes until then.
EARLY_SAMPLING_LOAD = 0.4
#: The share that it takes from then on.
SAMPLING_LOAD = 0.03
#: A sample starts from this many of the jobs that are begun.
SAMPLED_JOBS = 200
#: It also starts from this many of the roots that are not.
SAMPLED_ROOTS = 48
