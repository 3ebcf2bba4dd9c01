"""What `status` and `merge` show of a ledger of `vdw.backtrack`."""

from collections.abc import Iterator
from typing import Any

from vdw.campaign.backtracking.nodes import node_data
from vdw.campaign.backtracking.result import BacktrackResult
from vdw.commands.display import duration
from vdw.core.errors import counted

_KEYS = ("decided", "status", "cost", "count", "nodes", "core_seconds", "waiting", "running")


def backtrack_data(found: BacktrackResult) -> dict[str, Any]:
    question = {key: found.question[key] for key in ("kind", "tree", "goal", "parameters")}
    answer = {"value": None, "solution": node_data(found.solution)}
    return question | answer | {key: getattr(found, key) for key in _KEYS}


def backtrack_lines(found: BacktrackResult) -> Iterator[str]:
    yield f"{found.question['tree']}: {_headline(found)}"
    state = ", running" if found.running else "" if found.decided else ", which resumes at the same call"
    yield f"ledger of vdw.backtrack with the goal {found.question['goal']}{state}"
    if found.status == "sat":
        yield f"solution: {found.solution!r}"
    waiting = f"; waiting: {found.waiting:,}" if found.waiting else ""
    yield f"nodes visited: {found.nodes:,} in {duration(found.core_seconds)} of core time{waiting}"


def _headline(found: BacktrackResult) -> str:
    if found.status != "sat":
        return "no solution exists" if found.decided else "no solution so far"
    if found.cost is not None:
        return f"the least cost {'is' if found.decided else 'so far is'} {found.cost}"
    if found.count is not None:
        return counted(found.count, "solution")
    return "a solution exists" + ("" if found.decided else "; the count is unfinished")
