"""`vdw known`."""

import shutil
from collections.abc import Sequence
from typing import Any

import click

from vdw.commands import options
from vdw.commands.display import print_result
from vdw.errors import InputError
from vdw.known import BEYOND_PUBLISHED, Record, lookup, our_record, our_records, record_path, records
from vdw.problem import Problem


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
    """Show published numbers and bounds, and ours beside them.

    With -l, one problem with its credits. Without, the table that vdw ships; -k alone lists its entries
    for that many colors.
    """
    if length is not None:
        _show_one(Problem.parse(length, colors), as_json)
        return
    chosen = [record for record in records() if colors in (None, record.problem.colors)]
    ours = [record for record in our_records() if colors in (None, record.problem.colors)]
    if not chosen:
        raise InputError(f"the table we ship has no entry with {colors} colors")
    text = "\n".join(map(str, chosen)) if as_list or colors else _grids(chosen)
    data = {"records": list(map(_data, chosen)), "ours": list(map(_data, ours))}
    print_result(data, "\n".join([text, *_ours_beyond(ours)]), as_json)


def _show_one(problem: Problem, as_json: bool) -> None:
    """The JSON keys are those of the record: ours only where it is longer."""
    published, ours = lookup(problem), our_record(problem)
    best = max(filter(None, (published, ours)), key=lambda record: record.longest, default=None)
    data = _data(best) if best else {"lengths": problem.lengths, "kind": None, "value": None, "credit": None}
    data |= {"published": published and _data(published), "ours": ours and _data(ours)}
    lines = _details(published) if published else [f"The table we ship has no entry for {problem}."]
    if ours:
        lines += [f"{ours}, {_standing(ours)}", f"Certificate: {record_path(problem)}"]
        lines += [f"Made by: {command}" for command in ours.commands]
    print_result(data, "\n".join(lines), as_json)


def _data(record: Record) -> dict[str, Any]:
    fields = {name: value for name, value in vars(record).items() if name != "problem"}
    return {"lengths": record.problem.lengths, **fields}


def _details(record: Record) -> list[str]:
    fields = {"Construction": record.construction, "Source": record.source, "Note": record.note}
    return [str(record), *(f"{name}: {text}" for name, text in fields.items() if text)]


def _standing(ours: Record) -> str:
    published = lookup(ours.problem)
    if published is None:
        return "in no table that we found"
    if ours.longest > published.longest:
        return f"{BEYOND_PUBLISHED} ({published.longest:,})"
    return (
        "as long as the published one"
        if ours.longest == published.longest
        else "shorter than the published one"
    )


def _ours_beyond(ours: Sequence[Record]) -> list[str]:
    beyond = [
        each for each in ours if not (published := lookup(each.problem)) or each.longest > published.longest
    ]
    return [f"{each}, {_standing(each)}" for each in beyond]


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
