"""The options that choose tunnels, for `vdw lowerbound` and `vdw cnf`."""

from __future__ import annotations

from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from vdw.commands.options import Callback
from vdw.commands.paths import INPUT_FILE
from vdw.core.errors import InputError
from vdw.core.problem import Problem

if TYPE_CHECKING:
    from vdw.tunnels.tunnel import Tunnel

_SETTINGS = {
    "mirror": ("mirror_width", "mirror_axis", "mirror_swap"),
    "patterns": ("words", "max_gap"),
    "spread": ("seed_file", "seed_start", "seed_step"),
}
_OPTIONS = (
    click.option(
        "--tunnel",
        "names",
        type=click.Choice([*_SETTINGS, "none"], case_sensitive=False),
        multiple=True,
        help="Constrain the window. Repeat to combine tunnels.",
    ),
    click.option("--mirror-width", type=int, metavar="N", help="Cells that reflect.  [default: the window]"),
    click.option(
        "--mirror-axis",
        type=click.Choice(["between", "cell"], case_sensitive=False),
        help="Reflect between two cells, or about one.",
    ),
    click.option("--mirror-swap", metavar="PAIRS", help="Colors that the mirror swaps: none, 01, 01,23 ..."),
    click.option(
        "--words", type=INPUT_FILE, metavar="FILE", help="Words to forbid, as `vdw mine` writes them."
    ),
    click.option(
        "--max-gap", type=int, metavar="N", help="Largest gap of a word.  [default: the file's, or 20]"
    ),
    click.option(
        "--seed-file",
        type=INPUT_FILE,
        metavar="FILE",
        help="Coloring to spread; dots stay open.  [default: residues]",
    ),
    click.option(
        "--seed-start", type=int, metavar="CELL", help="Cell of its first color, from 0.  [default: 0]"
    ),
    click.option("--seed-step", type=int, metavar="N", help="Distance between its cells.  [default: 2]"),
)


def tunnel_options(command: Callback) -> Callback:
    """Passed to the command as `tunnels`: None if no tunnel is named. Goes below `problem_options`."""

    @wraps(command)
    def with_tunnels(*arguments: Any, problem: Problem, names: tuple[str, ...], **options: Any) -> Any:
        if "none" in names and set(names) != {"none"}:
            raise InputError("--tunnel none cannot be combined with a tunnel")
        tunnels = []
        for name, keys in _SETTINGS.items():
            given = {key: value for key in keys if (value := options.pop(key)) is not None}
            if name in names:
                tunnels.append(_tunnel(problem, name, given))
            elif given:
                raise InputError(f"--{next(iter(given)).replace('_', '-')} needs --tunnel {name}")
        return command(*arguments, problem=problem, tunnels=tunnels if names else None, **options)

    for option in reversed(_OPTIONS):
        with_tunnels = option(with_tunnels)
    return with_tunnels


def _tunnel(problem: Problem, name: str, given: dict[str, Any]) -> Tunnel:
    from vdw.tunnels.tunnel import Mirror, Patterns, Spread, parse_swaps
    from vdw.tunnels.words import read_words

    tunnel: Tunnel
    if name == "mirror":
        swaps = parse_swaps(given["mirror_swap"]) if "mirror_swap" in given else None
        tunnel = Mirror(given.get("mirror_width"), given.get("mirror_axis"), swaps)
    elif name == "spread":
        seed = _read_seed(given["seed_file"]) if "seed_file" in given else None
        tunnel = Spread(seed, given.get("seed_start", 0), given.get("seed_step", 2))
    elif "words" in given:
        listed = read_words(problem, given["words"])
        tunnel = Patterns(listed.words, given.get("max_gap", listed.max_gap))
    else:
        tunnel = Patterns(None, given.get("max_gap"))
    return tunnel.resolved(problem)


def _read_seed(path: str) -> str:
    from vdw.bounds.verify.read_file import read_coloring
    from vdw.colorings.formats.reading import Hints

    return read_coloring(path, Hints(allow_open=True)).coloring
