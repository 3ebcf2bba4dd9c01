"""`vdw known`."""

from __future__ import annotations

import shutil
from typing import TYPE_CHECKING, Any

import click

from vdw.commands import options
from vdw.commands.display import print_result
from vdw.errors import InputError
from vdw.problem import Problem

if TYPE_CHECKING:
    from vdw.known import Record


@click.command(
    epilog=options.example("vdw known", "vdw known -k 3 -l 5", "vdw known -l 3,12", "vdw known --credits")
)
@options.length_option(required=False)
@options.colors_option
@click.option(
    "--credits", "as_list", is_flag=True, help="List every entry with its credit, instead of the grids."
)
@options.json_option
def known(length: str | None, colors: int | None, as_list: bool, as_json: bool) -> None:
    """Show published numbers and bounds.

    With -l, one problem with its credits. Without, the table that vdw ships; -k alone lists its entries
    for that many colors.
    """
    from vdw.known import lookup, records

    if length is not None:
        problem = Problem.parse(length, colors)
        record = lookup(problem)
        if record is None:
            data = {"lengths": problem.lengths, "kind": None, "value": None}
            print_result(data, f"The table we ship has no entry for {problem}.", as_json)
        else:
            print_result(_data(record), _details(record), as_json)
        return
    chosen = [record for record in records() if colors in (None, record.problem.colors)]
    if not chosen:
        raise InputError(f"the table we ship has no entry with {colors} colors")
    text = "\n".join(map(str, chosen)) if as_list or colors else _grids(chosen)
    print_result({"records": list(map(_data, chosen))}, text, as_json)


def _data(record: Record) -> dict[str, Any]:
    fields = {name: value for name, value in vars(record).items() if name != "problem"}
    return {"lengths": record.problem.lengths, **fields}


def _details(record: Record) -> str:
    fields = {"Construction": record.construction, "Source": record.source, "Note": record.note}
    return "\n".join([str(record), *(f"{name}: {text}" for name, text in fields.items() if text)])


def _grids(table: list[Record]) -> str:
    equal, two = {}, {}
    for record in table:
        lengths, entry = record.problem.lengths, f"{'>' * (record.kind == 'lower')}{record.value:,}"
        if record.problem.is_diagonal:
            equal[lengths[0], len(lengths)] = entry
        if len(lengths) == 2 and lengths[0] < lengths[1]:
            two[lengths[1], lengths[0]] = entry
    legend = (
        "A number is W itself, and >n says that n cells have a good coloring.\nCredits: vdw known --credits"
    )
    return "\n\n".join(["W(K,L)", *_grid(equal, "L", "K"), "w(2;a,b)", *_grid(two, "b", "a"), legend])


def _grid(entries: dict[tuple[int, int], str], row_name: str, column_name: str) -> list[str]:
    """Blocks of as many columns as fit the terminal, so that no number is cut or wrapped."""
    rows = sorted({row for row, _ in entries})
    labels = [label.ljust(4) for label in ("", *(f"{row_name}={row}" for row in rows))]
    blocks = [labels]
    for column in sorted({column for _, column in entries}):
        texts = [f"{column_name}={column}", *(entries.get((row, column), "") for row in rows)]
        width = 2 + max(map(len, texts))
        if blocks[-1] is not labels and len(blocks[-1][0]) + width > shutil.get_terminal_size().columns:
            blocks.append(labels)
        blocks[-1] = [line + text.rjust(width) for line, text in zip(blocks[-1], texts, strict=True)]
    return ["\n".join(line.rstrip() for line in block if line[4:].strip()) for block in blocks]
