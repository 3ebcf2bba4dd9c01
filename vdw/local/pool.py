"""Which climbs to make: many short ones from nothing, and ever longer ones from the best of those.

Long colorings are nearly periodic, and a climb keeps the period that it falls into. So the pool has levels of
patience, which get equal effort. Each level takes the longest coloring that has not yet had that much.
"""

from dataclasses import dataclass, replace
from random import Random

from vdw.core.coloring import OPEN_SYMBOL
from vdw.core.problem import Problem
from vdw.local.climb import MAX_CELLS, neighbor
from vdw.local.effort import Found
from vdw.local.skeleton.residues import moduli
from vdw.local.trial import Climb

PATIENCE_PER_CELL = 1.2e-5
"""That of level 0, which climbs from nothing, for each cell of the longest coloring so far."""
LEVEL_RATIO = 4
FRESH_SHARE = 0.35
"""Of the climbs of the higher levels, this many start from nothing too."""
FRESH_ODDS = {"palindrome": 15, "plain": 15, "many cells": 10, "shorter": 25, "longer": 20, "skeleton": 25}
ONWARD_ODDS = {"as it is": 15, "unconfined": 20, "trimmed": 35, "multiplied": 15, "loosened": 10}
HEIR_SHARE, LEADING = 0.7, 8
"""This share of the climbs from nothing look at one of so many longest colorings, and take its modulus."""
MAX_ENTRIES = 600
MAX_TRIALS = 2000
"""In one round. On a large cluster, climbs grow more patient rather than more numerous."""


@dataclass(eq=False)
class _Entry:
    coloring: str
    palindrome: bool = False
    modulus: int = 0
    tried: float = 0.0
    foreign: bool = False


class Pool:
    def __init__(self, problem: Problem, chance: Random) -> None:
        self._problem, self._chance = problem, chance
        self._entries: list[_Entry] = []
        self._longest = 0
        self._spent = [0.0, 0.0]
        """For each level."""
        self._round: list[tuple[Climb, int, _Entry | None]] = []
        """Each climb with its level, and the entry that it starts from."""

    def offer(self, coloring: str) -> None:
        self._longest = max(self._longest, len(coloring))
        self.suggest(coloring)

    def suggest(self, coloring: str) -> None:
        """A start that may hold progressions."""
        for palindrome in {False, coloring == coloring[::-1]}:
            self._entries.append(_Entry(coloring[:MAX_CELLS], palindrome, foreign=True))

    def trials(self, effort: float, limit: float) -> list[Climb]:
        self._entries.sort(key=lambda entry: -len(entry.coloring))
        del self._entries[MAX_ENTRIES:]
        least = max(PATIENCE_PER_CELL * max(self._longest, 100), effort / MAX_TRIALS)
        if self._spent[-1] >= 2 * least * LEVEL_RATIO ** len(self._spent):
            self._spent.append(self._spent[-1])
        self._round, planned = [], list(self._spent)
        while effort > 0 and self._longest < MAX_CELLS:
            level = min(reversed(range(len(planned))), key=planned.__getitem__)
            patience = least * LEVEL_RATIO**level
            waiting = (entry for entry in self._entries if entry.tried < 0.9 * patience)
            entry = next(waiting, None) if level and self._chance.random() > FRESH_SHARE else None
            plain = Climb("", False, min(patience, limit), self._chance.getrandbits(63), limit)
            trial = self._onward(entry, plain) if entry else self._fresh(plain)
            self._round.append((trial, level, entry))
            planned[level] += trial.expected
            effort -= trial.expected
        return [trial for trial, _, _ in self._round]

    def learn(self, index: int, found: Found, spent: float) -> None:
        trial, level, parent = self._round[index]
        self._spent[level] += spent
        if not found.coloring:
            return
        if trial.floor and parent in self._entries and len(found.coloring) >= len(parent.coloring):
            self._entries.remove(parent)
        self._longest = max(self._longest, len(found.coloring))
        self._entries.append(_Entry(found.coloring, modulus=(parent or trial).modulus))
        if trial.palindrome:
            self._entries.append(_Entry(found.coloring, palindrome=True, tried=trial.patience))

    def _fresh(self, plain: Climb) -> Climb:
        chance, problem = self._chance, self._problem
        leading = [entry.modulus for entry in self._entries[:LEADING]]
        if leading and chance.random() < HEIR_SHARE and (modulus := chance.choice(leading)):
            return replace(plain, modulus=modulus)
        palindrome = replace(plain, start=OPEN_SYMBOL * chance.randrange(2), palindrome=True)
        match self._draw(FRESH_ODDS):
            case "plain":
                return plain
            case "many cells":
                return replace(palindrome, start=OPEN_SYMBOL * self._most_of(self._longest))
            case "shorter":
                return replace(palindrome, detour=neighbor(problem, -chance.randint(1, 3)))
            case "longer":
                detour = neighbor(problem, chance.randint(1, 4))
                return replace(palindrome, detour=detour, kept=self._most_of(self._longest))
            case "skeleton" if choices := moduli(problem, self._longest):
                return replace(plain, modulus=chance.choice(choices))
        return palindrome

    def _onward(self, entry: _Entry, plain: Climb) -> Climb:
        cells = len(entry.coloring)
        same = replace(plain, start=entry.coloring, palindrome=entry.palindrome, modulus=entry.modulus)
        trial, changed = (
            replace(same, floor=min(cells, self._longest)),
            replace(same, patience=same.patience / LEVEL_RATIO),
        )
        match "as it is" if entry.foreign and not entry.tried else self._draw(ONWARD_ODDS):
            case "unconfined":
                trial = replace(trial, modulus=0)
            case "trimmed":
                trial = replace(trial, kept=int(cells * self._chance.uniform(0.7, 1)))
            case "multiplied":
                trial = replace(changed, multiply=True)
            case "loosened":
                detour = neighbor(self._problem, self._chance.randint(1, 3))
                trial = replace(changed, detour=detour, kept=self._most_of(cells))
        entry.tried += trial.patience
        return trial

    def _draw(self, odds: dict[str, int]) -> str:
        return self._chance.choices(list(odds), list(odds.values()))[0]

    def _most_of(self, cells: int) -> int:
        return int(cells * self._chance.uniform(0.65, 0.9))
