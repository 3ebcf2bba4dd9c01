"""The exhaustive solver's question as the formula that `vdw cnf` writes."""

from vdw.core.cnf import Formula
from vdw.core.constraints import Constraints
from vdw.solver.instance import Instance


def cnf_of(instance: Instance, start: str = "") -> Formula:
    """With the cells of a partial coloring fixed."""
    problem, n, fixed = instance.problem, instance.n, Constraints.fixing(start)
    return Formula(problem, n, fixed, instance.palindrome, avoid=instance.avoid, rim=instance.avoid_rim)
