"""The formula of a window under tunnels, for a SAT solver to take the kernel's place."""

from collections.abc import Sequence
from dataclasses import replace

from vdw.core.cnf import Formula, merged_colors
from vdw.core.coloring import centered, parse_forbidden, parse_pattern
from vdw.core.constraints import Constraints
from vdw.core.errors import counted
from vdw.core.problem import Problem
from vdw.tunnels.tunnel import Mirror, Spread, Tunnel, describe, joint_constraints, resolve

_MAX_SEED_SPAN = 2**16


def tunneled_formula(
    problem: Problem,
    n: int,
    tunnels: Sequence[Tunnel] = (),
    *,
    pattern: str | None = None,
    palindrome: bool = False,
    break_symmetry: bool = False,
    forbid: Sequence[str] = (),
    rim: int = 0,
    cardinality: str | None = None,
) -> tuple[Formula, list[str]]:
    """The formula, and comment lines that say what it holds."""
    avoid = parse_forbidden(problem, n, forbid, rim)
    formula = Formula(
        problem,
        n,
        palindrome=palindrome,
        break_symmetry=break_symmetry,
        avoid=avoid,
        rim=rim,
        cardinality=cardinality,
    )
    formula.check_size()
    chosen = [_one_variant(problem, tunnel, n) for tunnel in resolve(problem, tunnels)]
    constraints = joint_constraints(problem, chosen, n)
    comments = [f"good {'palindromes' if palindrome else 'colorings'} of {counted(n, 'cell')} for {problem}"]
    colors = problem.colors
    if cardinality:
        merged = merged_colors(problem.lengths)
        colors = max(merged) + 1
        lengths = ",".join(str(problem.lengths[merged.index(color)]) for color in range(colors))
        comments.append(f"the colors of length 2 count as one, which leaves the lengths {lengths}")
    if colors == 2:
        comments.append("variable i + 1 is true if cell i, counted from 0, has color 1")
    else:
        comments.append(f"variable {colors}i + c + 1 is true if cell i, counted from 0, has color c")
    if chosen:
        comments.append(f"tunnel: {describe(chosen)}")
    if pattern is not None:
        pattern = parse_pattern(problem, pattern, allow_open=True)
        constraints &= Constraints.fixing(centered(pattern, n))
        comments.append(f"central pattern: {pattern}")
    if avoid:
        comments.append(f"forbidden in the central {counted(n - 2 * rim, 'cell')}: {', '.join(avoid)}")
    if break_symmetry:
        comments.append("colors that may be renamed are ordered")
    return replace(formula, constraints=constraints), comments


def _one_variant(problem: Problem, tunnel: Tunnel, n: int) -> Tunnel:
    """A formula cannot try several kinds, so what is open takes its likeliest value."""
    if isinstance(tunnel, Mirror):
        axis = tunnel.axis or ("cell" if (tunnel.width or n) % 2 else "between")
        return replace(tunnel, axis=axis).kinds(problem)[0]
    if isinstance(tunnel, Spread) and tunnel.seed is None:
        from vdw.tunnels.seeds import no_seed, residue_spreads

        spreads = residue_spreads(problem, tunnel, min(4 * n, _MAX_SEED_SPAN))
        if not spreads:
            raise no_seed(problem)
        return next((spread for spread in spreads[::-1] if spread.span >= n), spreads[0])
    return tunnel
