"""Cardinality constraints as clauses, for the engines that do not know them."""

from collections.abc import Iterator

from pysat.card import CardEnc, EncType

from vdw.sat import tuning
from vdw.sat.formula import Cnf


def is_large_to_encode(formula: Cnf) -> bool:
    """By a rough count of the clauses."""
    sizes = (
        len(literals) * min(2 * bound, 2 * (len(literals) - bound), bound.bit_length() ** 2)
        for literals, bound in formula.simplified.at_most
    )
    return sum(sizes) > tuning.MAX_ENCODED_CLAUSES


def encoded(formula: Cnf) -> Iterator[list[int]]:
    """The clauses for the constraints of a `simplified` formula. Their own variables come after its."""
    top = formula.variables
    for literals, bound in formula.at_most:
        is_small = min(bound, len(literals) - bound) <= tuning.LARGEST_COUNTER
        encoding = CardEnc.atmost(
            literals, bound, top, encoding=EncType.seqcounter if is_small else EncType.cardnetwrk
        )
        top = max(top, encoding.nv)
        yield from encoding.clauses
