"""The command table."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from itertools import takewhile
from typing import TYPE_CHECKING, Any

import click

from vdw.commands import options, tex
from vdw.commands.campaign_options import scheduler_option
from vdw.commands.display import print_result
from vdw.commands.paths import OUTPUT_FOLDER
from vdw.commands.running import finish, running, save
from vdw.core.errors import Exit
from vdw.core.outputs import write_text
from vdw.tables.known import lookup

if TYPE_CHECKING:
    from vdw.verdicts.family import Term

_HEADER = ("Result", "Check", "Published", "Remark")


def _data(term: Term) -> dict[str, Any]:
    record, n = lookup(term.problem), len(term.coloring)
    above = record is not None and record.kind == "exact" and n > record.longest
    below = record is not None and term.value is not None and n < record.longest
    return {
        "index": term.index,
        "lengths": term.problem.lengths,
        "value": term.value,
        "n": n,
        "certified": term.certified,
        "published": record and record.value,
        "published_kind": record and record.kind,
        "credit": record and record.attribution,
        "disagrees": above or below,
    }


def _cells(term: Term) -> tuple[str, str, str, str]:
    """Our relation, the check, the published relation, and its credit."""
    data = _data(term)
    relation = {"exact": "=", "lower": ">"}.get(data["published_kind"])
    return (
        f"= {term.value}" if term.value else f"> {data['n']}",
        {True: "certified", False: "WITHDRAWN", None: ""}[term.certified],
        f"{relation} {data['published']}" if relation else "",
        "DISAGREES with " * data["disagrees"] + (data["credit"] or "not in the table we ship"),
    )


def _text(terms: Sequence[Term]) -> str:
    rows = [_HEADER, *((f"{term.problem} {_cells(term)[0]}", *_cells(term)[1:]) for term in terms)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _csv(terms: Sequence[Term]) -> str:
    rows = [_data(term) | {"lengths": " ".join(map(str, term.problem.lengths))} for term in terms]
    writer = csv.DictWriter(text := io.StringIO(), list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().rstrip("\n")


def _tex(terms: Sequence[Term]) -> str:
    def row(term: Term) -> list[str]:
        ours, check, published, credit = _cells(term)
        return [tex.formula(term.problem, ours), check, published and f"${published}$", credit]

    return tex.table(map(row, terms), _HEADER)


def _bfile(terms: Sequence[Term]) -> str:
    lines, done = [], list(takewhile(lambda term: term.value, terms))
    for term in done:
        lines += [f"# a({term.index}) {_cells(term)[3]}"] * _data(term)["disagrees"]
        lines.append(f"{term.index} {term.value}")
    bounds = [f"# a({term.index}) > {len(term.coloring)}" for term in terms[len(done) :]]
    return "\n".join(lines + bounds[:1])


_WRITERS = {"text": _text, "csv": _csv, "tex": _tex, "bfile": _bfile}


@click.command(
    epilog=options.example("vdw table -l 3,4..9", "vdw table -l 2^0..4,3,4 --ledgers runs --certify --to tex")
)
@click.option(
    "-l", "--length", metavar="L", required=True, help="Lengths with one range: 3,4..12 or 2^0..9,3,5."
)
@options.colors_option
@click.option(
    "--ledgers", type=OUTPUT_FOLDER, metavar="DIR", help="Keep a ledger for each term here, and resume."
)
@click.option("--certify", is_flag=True, help="Have the checker confirm each term.")
@click.option(
    "--to", "form", type=click.Choice(list(_WRITERS)), default="text", help="bfile is for the OEIS."
)
@options.output_option("Save the table.")
@scheduler_option
@options.jobs_option
@options.timeout_option
@options.json_option
def table(
    length: str,
    form: str,
    output: str | None,
    jobs: int | None,
    timeout: float | None,
    as_json: bool,
    **choices: Any,
) -> None:
    """Compute a family of numbers, beside the published ones.

    Each term starts from the coloring of the one before. One that is not finished is shown as a bound.
    """
    with running(jobs, timeout) as control:
        from vdw.verdicts.family import table

        terms = table(length, control, **choices)
    text = _WRITERS[form](terms)
    save(write_text, output, text + "\n")
    print_result({"terms": [_data(term) | {"coloring": term.coloring} for term in terms]}, text, as_json)
    if any(term.certified is False for term in terms):
        finish(True, Exit.CHECK_FAILED)
    finish(all(term.certified if choices["certify"] else term.value for term in terms))
