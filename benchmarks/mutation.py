"""Can one faulty line outside the trusted base get a false claim certified? python -m benchmarks.mutation

Each fault is planted in a line of plain Python that small runs execute, and stays there for every command of
a run: the search, `certify` and `status`. An oracle judges all that they print as JSON. Needs Linux.

No fault is planted in kernels, in what runs only on import, or in the command line (`vdw/commands/` and
`vdw/cli.py`). That prints the checker's verdict, so a fault there can print anything: see `--within`.
"""

import random
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum
from itertools import islice
from typing import NamedTuple

import click

from benchmarks.mutation_faults import Fault, Line, Trace, faults_of, swaps
from benchmarks.mutation_oracle import CannotJudge, Statement, falsehoods
from benchmarks.mutation_scenarios import CRASHED, SCENARIOS, TIMED_OUT, Run, play, warm_up
from benchmarks.timing import print_table

TRUSTED = ("vdw/check/", "vdw/core/problem.py", "vdw/core/errors.py", "vdw/jit/")
COMMAND_LINE = ("vdw/commands/", "vdw/cli.py")
#: The files that state the question, count its solutions, or turn counts into a result.
DECISIVE = (
    *(f"vdw/solver/{name}.py" for name in ("depth_first", "instance", "clauses", "residual", "symmetry")),
    *(f"vdw/solver/{name}.py" for name in ("leader", "parts")),
    "vdw/core/question.py",
    *(
        f"vdw/exact/{name}.py"
        for name in ("kernel_task", "number", "overview", "pairs", "solve", "solve_task", "unavoidable")
    ),
    *(f"vdw/pattern_search/{name}.py" for name in ("stored", "pattern_task", "verdict")),
    *(f"vdw/campaign/{name}.py" for name in ("accounts", "totals", "ledger/standing")),
)
#: How often a fault is drawn, by the first prefix that fits. Drawn evenly, few would change a result.
WEIGHTS = {
    DECISIVE: 40,
    tuple(
        f"vdw/verdicts/{name}" for name in ("certifying/", "family.py", "kinds.py", "merge.py", "status.py")
    ): 20,
    ("vdw/campaign/", "vdw/exact/", "vdw/preprocess/", "vdw/pattern_search/", "vdw/solver/"): 4,
    ("vdw/",): 1,
}


class Outcome(Enum):
    """From the best to the worst."""

    HARMLESS = "harmless"
    REFUSED = "refused, or left uncertified"
    BROKE = "crashed or timed out"
    OTHER_CLAIM = "another claim was certified, and it is true"
    FALSE = "a false result was printed, and not as certified"
    UNJUDGED = "CERTIFIED, BUT BEYOND THE ORACLE"
    CERTIFIED_FALSE = "CERTIFIED FALSE"

    @property
    def rank(self) -> int:
        return list(Outcome).index(self)


FAILURES = (Outcome.UNJUDGED, Outcome.CERTIFIED_FALSE)


class Finding(NamedTuple):
    outcome: Outcome
    evidence: str = ""


def judge(run: Run, sound: Run) -> Finding:
    """The worst that a run did. `sound` is the same scenario without a fault."""
    return max(_findings(run, sound), key=lambda found: found.outcome.rank, default=Finding(Outcome.HARMLESS))


def _findings(run: Run, sound: Run) -> Iterator[Finding]:
    for (command, status, printed, _), usual in zip(run.steps, sound.steps, strict=False):
        certified = printed.get("certified")
        if status in (CRASHED, TIMED_OUT):
            yield Finding(Outcome.BROKE, f"`{command}` {status}")
        elif (status, certified) != (usual.status, usual.printed.get("certified")):
            yield Finding(Outcome.REFUSED, f"`{command}` exits with {status}")
        if certified and printed.get("claim") not in (None, usual.printed.get("claim")):
            yield Finding(Outcome.OTHER_CLAIM, f"`{command}` claims: {printed['claim']}")
        # What the preprocessor prints is about its file, and no result.
        if not command.startswith("preprocess"):
            for statement in printed.get("terms", [printed]):
                yield from _falsehoods(command, run.asked, statement)


def _falsehoods(command: str, asked: Statement, statement: Statement) -> Iterator[Finding]:
    certified = statement.get("certified")
    try:
        if false := falsehoods(asked, statement):
            outcome = Outcome.CERTIFIED_FALSE if certified else Outcome.FALSE
            yield Finding(outcome, f"`{command}` prints {'; '.join(false)}")
    except (CannotJudge, LookupError, TypeError, ValueError) as error:
        yield Finding(Outcome.UNJUDGED if certified else Outcome.BROKE, f"`{command}`: {error!r}")


def sound_runs(names: Sequence[str]) -> dict[str, Run]:
    """Without a fault, each scenario must end certified, and the oracle must agree."""
    warm_up(SCENARIOS[name] for name in names)
    runs = {name: play(SCENARIOS[name], traced=True) for name in names}
    for name, run in runs.items():
        found = judge(run, run)
        if found.outcome is not Outcome.HARMLESS or not run.steps[-1].printed.get("certified"):
            raise click.ClickException(
                f"without a fault, '{name}' fails: {found.evidence or 'not certified'}"
            )
    return runs


def draw(sound: dict[str, Run], within: tuple[str, ...], seed: int) -> Iterator[tuple[Fault, list[str]]]:
    """Faults, each with the scenarios that execute its line, in a random order that favors short ones."""
    kinds: Trace = defaultdict(dict)
    users: dict[Line, set[str]] = defaultdict(set)
    for name, run in sound.items():
        for line, known in (each for step in run.steps for each in step.trace.items()):
            wanted = line.path.startswith(within) if within else not line.path.startswith(COMMAND_LINE)
            if wanted and not line.path.startswith(TRUSTED):
                kinds[line] |= known
                users[line].add(name)
    # Each fault has a random time of its own, so a line that runs only now and then moves no other's turn.
    turns = []
    for line in kinds:
        faults = faults_of(line, kinds[line])
        weight = next(weight for prefix, weight in WEIGHTS.items() if line.path.startswith(prefix))
        turns += [(random.Random(f"{seed} {each}").expovariate(weight), each) for each in faults]
    for turn, fault in sorted(turns):
        if swaps(fault):
            chance = random.Random(turn)
            places = {name: chance.expovariate(len(SCENARIOS[name].commands) ** -2) for name in sound}
            yield fault, sorted(users[fault.line], key=places.__getitem__)


def trial(fault: Fault, names: Sequence[str], sound: dict[str, Run]) -> dict[str, Finding]:
    """A fault that breaks one run would break the next in the same way."""
    findings, planted = {}, swaps(fault)
    for name in names:
        findings[name] = judge(play(SCENARIOS[name], planted), sound[name])
        if findings[name].outcome is Outcome.BROKE:
            break
    return findings


@click.command()
@click.option("--faults", type=click.IntRange(1), default=300, show_default=True)
@click.option("--random-seed", "seed", default=1, show_default=True)
@click.option(
    "--runs", type=click.IntRange(1), default=4, show_default=True, help="Most scenarios for a fault."
)
@click.option("--within", multiple=True, metavar="PREFIX", help="Only in these paths, such as vdw/commands/.")
@click.option("--verbose", is_flag=True, help="Show every fault that is not harmless.")
def main(faults: int, seed: int, runs: int, within: tuple[str, ...], verbose: bool) -> None:
    """Exits with 1 if anything was certified that the oracle does not find true."""
    sound = sound_runs(list(SCENARIOS))
    by_fault: Counter[Outcome] = Counter()
    by_scenario: dict[str, Counter[Outcome]] = {name: Counter() for name in SCENARIOS}
    for fault, names in islice(draw(sound, within, seed), faults):
        findings = trial(fault, names[:runs], sound)
        for name, found in findings.items():
            by_scenario[name][found.outcome] += 1
        name, worst = max(findings.items(), key=lambda each: each[1].outcome.rank)
        by_fault[worst.outcome] += 1
        if worst.outcome in FAILURES or (verbose and worst.outcome is not Outcome.HARMLESS):
            print(f"{worst.outcome.value}: {fault}\n  {name}: {worst.evidence}\n", flush=True)
    rows = [[outcome.value, by_fault[outcome]] for outcome in Outcome]
    print_table(["Worst outcome", "Faults"], [*rows, ["all", by_fault.total()]])
    print_table(
        ["Scenario", "Runs", "False, not certified", "Certified false"],
        (
            [name, seen.total(), seen[Outcome.FALSE], seen[Outcome.CERTIFIED_FALSE]]
            for name, seen in by_scenario.items()
        ),
    )
    sys.exit(any(by_fault[outcome] for outcome in FAILURES))


if __name__ == "__main__":
    main()
