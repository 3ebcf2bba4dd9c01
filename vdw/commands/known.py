"""`vdw known`."""

import shutil
from collections.abc import Sequence
from typing import Any

import click

from vdw.commands import options, tex
from vdw.commands.display import print_result
from vdw.core.errors import InputError
from vdw.core.problem import Problem
from vdw.tables.implied import Implied, implied_lower, implied_upper
from vdw.tables.known import (
    ABOVE_TABLE,
    PairRecord,
    Record,
    beyond_published,
    last_search,
    lookup,
    lookup_pair,
    our_pair,
    our_pairs,
    our_record,
    our_records,
    pair_records,
    passes_published,
    record_path,
    records,
    unread_bound,
)

_RELATIONS = {"lower": (">", ">"), "upper": ("<=", r"\le")}
_LEGEND = (
    "A number is W itself, and >n says that n cells have a good coloring.",
    "Marks: ~ rounded, * unrefereed, ? conjectured to be the longest.",
)


@click.command(
    epilog=options.example("vdw known", "vdw known -k 3 -l 5", "vdw known -l 3,12", "vdw known --credits")
)
@options.length_option(required=False)
@options.colors_option
@click.option(
    "--credits", "as_list", is_flag=True, help="List every entry with its credit, instead of the grids."
)
@click.option("--palindrome", is_flag=True, help="Show palindromic pairs instead.")
@click.option("--tex", "as_tex", is_flag=True, help="Print a LaTeX table.")
@options.json_option
def known(
    length: str | None, colors: int | None, as_list: bool, palindrome: bool, as_tex: bool, as_json: bool
) -> None:
    """Show published numbers and bounds, and ours beside them.

    With -l, one problem with its credits, and the bounds that follow from other problems. Without, the table
    that vdw ships; -k alone lists its entries for that many colors.
    """
    if as_tex and as_json:
        raise InputError("--tex does not go with --json")
    problem = None if length is None else Problem.parse(length, colors)
    if palindrome:
        _show_pairs(problem, colors, as_tex, as_json)
        return
    if problem is not None:
        _show_one(problem, as_tex, as_json)
        return
    chosen = [record for record in records() if colors in (None, record.problem.colors)]
    ours = [record for record in our_records() if colors in (None, record.problem.colors)]
    if not chosen:
        raise InputError(f"the table we ship has no entry with {colors} colors")
    text = "\n".join(map(_listed, chosen)) if as_list or colors else _grids(chosen)
    data = {"records": list(map(_data, chosen)), "ours": list(map(_data, ours)), "searched": last_search()}
    beyond = _ours_beyond(ours)
    lines = [text, *(f"{each}, {_standing(each)}" for each in beyond)]
    print_result(data, tex.table(map(_tex_row, [*chosen, *beyond])) if as_tex else "\n".join(lines), as_json)


def _show_pairs(problem: Problem | None, colors: int | None, as_tex: bool, as_json: bool) -> None:
    data: dict[str, Any]
    if problem is None:
        published, ours = (
            [record for record in table if colors in (None, record.problem.colors)]
            for table in (pair_records(), our_pairs())
        )
        chosen = published + ours
        data = {"records": list(map(_data, published)), "ours": list(map(_data, ours))}
    else:
        chosen = list(filter(None, [lookup_pair(problem), our_pair(problem)]))
        data = {"lengths": problem.lengths, "kind": None, "pair": None, "credit": None}
        data |= _data(chosen[0]) if chosen else {}
        data["value"] = data["pair"]
    relations = {"exact": "=", "lower": r"\ge"}
    rows = (
        (tex.formula(each.problem, f"{relations[each.kind]} {each.pair}", "pdw"), each.credit)
        for each in chosen
    )
    text = "\n".join(map(str, chosen)) or "The table we ship has no such palindromic pair."
    print_result(data, tex.table(rows) if as_tex else text, as_json)


def _tex_row(record: Record) -> tuple[str, str]:
    digits, _, exponent = record.rounded.partition("e")
    figure = rf"{digits} \cdot 10^{{{exponent}}}" if record.rounded else record.value
    formula = tex.formula(record.problem, f"{'=' if record.kind == 'exact' else '>'} {figure}")
    return formula, record.attribution + "; rounded" * bool(record.rounded)


def _show_one(problem: Problem, as_tex: bool, as_json: bool) -> None:
    """The JSON keys are those of the record: ours only where it says more."""
    published, ours = lookup(problem), our_record(problem)
    best = max(filter(None, (published, ours)), key=_strength, default=None)
    data: dict[str, Any]
    data = _data(best) if best else {"lengths": problem.lengths, "kind": None, "value": None, "credit": None}
    data |= {"published": published and _data(published), "ours": ours and _data(ours)}
    data |= {"searched": last_search(), "unread": unread_bound(problem)}
    data["conjecture"] = published and _conjecture(published)
    lines = _details(published) if published else [f"The table we ship has no entry for {problem}."]
    if data["unread"]:
        lines.append(f"We could not read another bound ({data['unread']}), which may be larger.")
    if ours:
        lines += [f"{ours}, {_standing(ours)}", f"Certificate: {record_path(problem)}"]
        lines += [f"Made by: {command}" for command in ours.commands]
    rows = list(map(_tex_row, filter(None, (published, ours))))
    implied = _implied(problem, best)
    for name, bound in implied.items():
        plain, in_tex = _RELATIONS[name]
        lines.append(f"{problem} {plain} {bound.value:,} follows from {bound.source}")
        rows.append(
            (tex.formula(problem, f"{in_tex} {bound.value}"), f"follows from {bound.source.attribution}")
        )
    data["implied"] = {
        name: {"value": bound.value, "from": _data(bound.source)} for name, bound in implied.items()
    }
    print_result(data, tex.table(rows) if as_tex else "\n".join(lines), as_json)


def _implied(problem: Problem, best: Record | None) -> dict[str, Implied]:
    """The bounds that say more than the problem's own record."""
    if best and best.kind == "exact":
        return {}
    lower = implied_lower(problem)
    bounds = {
        "lower": None if best and lower and lower.value <= best.longest else lower,
        "upper": implied_upper(problem),
    }
    return {name: bound for name, bound in bounds.items() if bound}


def _data(record: Record | PairRecord) -> dict[str, Any]:
    fields = {name: value for name, value in vars(record).items() if name != "problem"}
    return {"lengths": record.problem.lengths, **fields}


def _conjecture(record: Record) -> dict[str, Any] | None:
    if record.conjectured is None:
        return None
    known = filter(None, (record, our_record(record.problem)))
    refuted_by = next((each.credit for each in known if each.longest >= record.conjectured), None)
    return {"value": record.conjectured, "credit": record.conjectured_by, "refuted_by": refuted_by}


def _details(record: Record) -> list[str]:
    fields = {"Construction": record.construction, "Source": record.source}
    if conjecture := _conjecture(record):
        fields["Conjecture"] = f"{record.problem} = {conjecture['value']:,} ({conjecture['credit']})"
        if conjecture["refuted_by"]:
            fields["Conjecture"] += f", which is refuted ({conjecture['refuted_by']})"
    fields["Note"] = record.note
    return [str(record), *(f"{name}: {text}" for name, text in fields.items() if text)]


def _listed(record: Record) -> str:
    if not (conjecture := _conjecture(record)):
        return str(record)
    if conjecture["refuted_by"]:
        return f"{record}; the conjectured value {conjecture['value']:,} is refuted"
    return f"{record}; conjectured to be {conjecture['value']:,}"


def _strength(record: Record) -> tuple[int, bool]:
    return record.longest, record.kind == "exact"


def _standing(ours: Record) -> str:
    published = lookup(ours.problem)
    if published is None:
        return f"in no table that we found by {last_search()}"
    if ours.kind == "exact":
        return "which agrees with the published one" if ours.longest == published.longest else ABOVE_TABLE
    if ours.longest > published.longest:
        standing = beyond_published() if passes_published(ours.problem, ours.longest) else ABOVE_TABLE
        refutation = ", which refutes the conjecture" * published.conjecture_falls_to(ours.longest)
        return f"{standing} ({published.figure}){refutation}"
    return (
        "as long as the published one"
        if ours.longest == published.longest
        else "shorter than the published one"
    )


def _ours_beyond(ours: Sequence[Record]) -> list[Record]:
    return [
        each
        for each in ours
        if not (published := lookup(each.problem)) or _strength(each) > _strength(published)
    ]


def _grids(table: list[Record]) -> str:
    equal, two = {}, {}
    for record in table:
        lengths, entry = record.problem.lengths, _entry(record)
        if record.problem.is_diagonal:
            equal[lengths[0], len(lengths)] = entry
        if len(lengths) == 2 and lengths[0] < lengths[1]:
            two[lengths[1], lengths[0]] = entry
    legend = "\n".join([*_LEGEND, f"Last searched on {last_search()}. Credits: vdw known --credits"])
    return "\n\n".join(["W(K,L)", *_grid(equal, "L", "K"), "w(2;a,b)", *_grid(two, "b", "a"), legend])


def _entry(record: Record) -> str:
    """The marks come first, so that the digits of a column line up."""
    conjecture = _conjecture(record)
    marks = "*" * record.unrefereed + "?" * bool(conjecture and not conjecture["refuted_by"])
    figure = f"~{record.rounded}" if record.rounded else f"{record.value:,}"
    return f"{marks}{'>' * (record.kind == 'lower')}{figure}"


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
