"""Files that hold only a part of their coloring: half of a palindrome, or one period."""

from vdw.colorings.formats.reading import Draft, check_size
from vdw.core.errors import InputError, counted
from vdw.core.problem import SYMBOLS, Problem


def unfold_palindrome(draft: Draft, n: int | None) -> None:
    half = draft.body
    odd, even = 2 * len(half) - 1, 2 * len(half)
    if n not in (odd, even):
        raise InputError(
            f"half of a palindrome, {counted(len(half), 'cell')}: give -n {odd} if its last cell is "
            f"the center, or -n {even} if not"
        )
    check_size(n)
    draft.body = half + half[: n - len(half)][::-1]
    draft.notes.append("the first half of a palindrome")


def unfold_period(draft: Draft, n: int | None, problem: Problem | None) -> None:
    """Without n, as many copies as can be good, and one more cell if some color fits there."""
    period = draft.body
    if not period:
        raise InputError("the period is empty")
    if problem is None and n is None:
        raise InputError("the length says how often a period repeats: give -l or -n")
    draft.notes.append(f"a period of {counted(len(period), 'cell')}, repeated")
    if problem is not None:
        whole = len(period) * max(1, min(problem.lengths) - 1)
        if n in (None, whole + 1):
            check_size(whole + 1)
            copies = period * (whole // len(period))
            last = _fitting_color(problem, copies)
            if last or n is None:
                draft.body = copies + last
                draft.notes += [f"then one cell of color {last}"] if last else []
                return
    assert n is not None
    check_size(n)
    draft.body = (period * (n // len(period) + 1))[:n]


def _fitting_color(problem: Problem, coloring: str) -> str:
    """A symbol that ends no progression when it is appended, or an empty string."""
    n = len(coloring)
    for symbol, length in zip(SYMBOLS, problem.lengths, strict=False):
        if length > 1 and not any(
            all(coloring[n - term * gap] == symbol for term in range(1, length))
            for gap in range(1, n // (length - 1) + 1)
        ):
            return symbol
    return ""
