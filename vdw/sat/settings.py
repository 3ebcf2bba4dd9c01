"""How to attack a formula. No setting changes the answer."""

from dataclasses import dataclass

from vdw.core.errors import InputError, excerpt
from vdw.sat import tuning
from vdw.sat.budget import MAX_CONFLICTS
from vdw.sat.engines import DEFAULT_ENGINE, TRACING_ENGINE, Engine, engine_named

STRATEGIES = ("split", "portfolio")
SPLITS = ("equal", "progressive")
MAX_DEPTH = 16
MAX_SHARE = 1000


@dataclass(frozen=True)
class SatSettings:
    """`budget` is in conflicts. `share` is the length of the longest clause shared, 0 for none.

    `seed` is the random seed of a portfolio. None picks the default that suits the other settings.
    """

    strategy: str = "split"
    solver: str | None = None
    split: str = "equal"
    depth: int = tuning.DEFAULT_DEPTH
    budget: int | None = None
    share: int | None = None
    prune: bool = True
    seed: int = 0

    def __post_init__(self) -> None:
        if self.solver is not None:
            engine_named(self.solver)
        for name, choices in (("strategy", STRATEGIES), ("split", SPLITS)):
            if getattr(self, name) not in choices:
                raise InputError(f"{name} is {' or '.join(choices)}, not {excerpt(getattr(self, name))}")
        for name, value, least, most in (
            ("depth", self.depth, 1, MAX_DEPTH),
            ("budget", self.conflicts, 1, MAX_CONFLICTS),
            ("share", self.longest_shared, 0, MAX_SHARE),
            ("random seed", self.seed, 0, 2**64 - 1),
        ):
            if not least <= value <= most:
                raise InputError(f"{name} must be from {least} to {most:,}, not {value}")

    @property
    def engine(self) -> Engine:
        return engine_named(self.solver or (TRACING_ENGINE if self.longest_shared else DEFAULT_ENGINE))

    @property
    def conflicts(self) -> int:
        warm = self.strategy == "split" and self.engine.incremental
        usual = tuning.WARM_CONFLICTS if warm else tuning.COLD_CONFLICTS
        return usual if self.budget is None else self.budget

    @property
    def longest_shared(self) -> int:
        return tuning.DEFAULT_SHARE[self.strategy] if self.share is None else self.share
