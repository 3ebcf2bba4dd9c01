"""A cube that outlives its budget of conflicts splits again."""

from vdw.sat import tuning

MAX_CONFLICTS = 2**30


class Budget:
    """Grows while cubes keep outliving it, so that a formula that splits badly is not split without end."""

    def __init__(self, conflicts: int) -> None:
        self._least = self.conflicts = conflicts

    def record(self, sufficed: bool) -> None:
        growth = tuning.CUBE_BUDGET_GROWTH
        wanted = self.conflicts / growth if sufficed else self.conflicts * growth + 1
        self.conflicts = min(max(int(wanted), self._least), MAX_CONFLICTS)
