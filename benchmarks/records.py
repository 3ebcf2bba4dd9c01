"""Hunt for longer colorings, and keep them in data/records: python -m benchmarks.records --help."""

from collections.abc import Iterator

import click

from benchmarks.timing import print_table, timed_vdw
from vdw.colorings.formats.certificate import certificate_text
from vdw.core.outputs import write_text
from vdw.core.problem import Problem
from vdw.tables.known import lookup, our_record, our_records, record_path, records

MAX_CELLS = 1500
UNLISTED = ("3,3,11", "3,3,12", "3,4,11", "3,4,12", "3,5,6", "3,5,7", "3,6,6", "4,4,5", "4,4,6", "4,5,5")


def open_problems() -> list[Problem]:
    rows = [row.problem for row in records() if row.kind == "lower" and row.value <= MAX_CELLS]
    return [*rows, *map(Problem.parse, UNLISTED)]


def hunt(
    problem: Problem, effort: float, seed: int, method: str | None, sources: list[Problem]
) -> list[object]:
    """One run on one core. A file lists its command last, after those that made its own start."""
    before = our_record(problem)
    arguments = ["-l", ",".join(map(str, problem.lengths)), "--effort", f"{effort:g}", "--random-seed", seed]
    arguments += ["--method", method] if method else []
    command, starts = " ".join(map(str, ["vdw lowerbound", *arguments, "-j 1"])), []
    for source in filter(our_record, sources):
        arguments += ["--from", record_path(source)]
        command += f" --from {record_path(source).name}"
        starts.append(our_record(source))
    seconds, found = timed_vdw("lowerbound", *arguments, "-j", 1, timeout=10 * effort + 300)
    if found["n"] > (before.value if before else 0):
        history = before.commands if before and problem in sources else ()
        given = " and ".join(f"{start.value} cells of {start.problem}" for start in starts)
        comments = [*history, command + (f"  (starting from {given})" if given else "")]
        notes = "".join(f"# {line}\n" for line in comments)
        write_text(record_path(problem), notes + certificate_text(problem, found["coloring"]))
    published = lookup(problem)
    return [
        problem,
        found["n"],
        before.value if before else "",
        published.value if published else "",
        f"{seconds:.0f}",
    ]


def neighbors(problem: Problem) -> list[Problem]:
    """The problem, and those whose last length is one less or more. If all are equal, one color fewer."""
    *rest, last = problem.lengths
    if problem.is_diagonal:
        return [problem, Problem(tuple(rest))]
    return [Problem(tuple(sorted((*rest, length)))) for length in (last, last - 1, last + 1)]


def table_rows() -> Iterator[list[object]]:
    for ours in (record for record in our_records() if record.kind == "lower"):
        published = lookup(ours.problem)
        yield [ours.problem, ours.value, published.value if published else "none"]


@click.command()
@click.argument("problems", nargs=-1)
@click.option("--effort", type=float, help="Hunt with this much for each problem. Without it, list ours.")
@click.option("--random-seed", "seed", default=1)
@click.option("--method", help="Use only this one.")
@click.option("--onward", is_flag=True, help="Start from our colorings of the problem and of its neighbors.")
def main(
    problems: tuple[str, ...], effort: float | None, seed: int, method: str | None, onward: bool
) -> None:
    """PROBLEMS are lists of lengths: by default the open rows up to 1,500 cells, and a few without a row."""
    if effort is None:
        print_table(["Problem", "Ours", "Published"], table_rows())
        return
    chosen = list(map(Problem.parse, problems)) or open_problems()
    rows = (hunt(problem, effort, seed, method, neighbors(problem) if onward else []) for problem in chosen)
    print_table(["Problem", "Found", "Ours before", "Published", "Seconds"], rows)


if __name__ == "__main__":
    main()
