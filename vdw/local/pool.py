"""Which climbs to make: many short ones from nothing, and ever longer ones from the best of those.

Long colorings are nearly periodic, and a climb keeps the period that it falls into. So the pool has levels of
patience, which get equal effort. Each level takes the longest coloring that has not yet had that much.
Colorings in skeletons are kept apart from the others, since either kind would crowd out the other.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from random import Random

from vdw.core.coloring import OPEN_SYMBOL
from vdw.core.problem import Problem
from vdw.local import tuning
from vdw.local.climb import MAX_CELLS
from vdw.local.effort import Found
from vdw.local.skeleton.residues import moduli, modulus_of
from vdw.local.trial import Climb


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
        self._free: list[_Entry] = []
        self._in_skeletons: list[_Entry] = []
        self._longest = 0
        self._longest_by_modulus: dict[int, int] = {}
        self._repeats = 0
        """The climbs from nothing, in skeletons, that have tied the longest coloring."""
        self._surplus = 0.0
        """The effort planned for skeletons beyond their share."""
        self._spent = [0.0, 0.0]
        """For each level."""
        self._round: list[tuple[Climb, int, _Entry | None]] = []
        """Each climb with its level, and the entry that it starts from."""

    def offer(self, coloring: str) -> None:
        self._reach(len(coloring))
        self.suggest(coloring)

    def suggest(self, coloring: str) -> None:
        """A start that may hold progressions."""
        coloring, is_palindrome = coloring[:MAX_CELLS], coloring == coloring[::-1]
        self._add(_Entry(coloring, modulus=modulus_of(self._problem, coloring), foreign=True))
        if is_palindrome:
            self._add(_Entry(coloring, palindrome=True, foreign=True))

    def trials(self, effort: float, limit: float) -> list[Climb]:
        for side in (self._free, self._in_skeletons):
            side.sort(key=lambda entry: -len(entry.coloring))
            del side[tuning.MAX_ENTRIES :]
        least = max(tuning.PATIENCE_PER_CELL * max(self._longest, 100), effort / tuning.MAX_TRIALS)
        if self._spent[-1] >= 2 * least * tuning.LEVEL_RATIO ** len(self._spent):
            self._spent.append(self._spent[-1])
        self._round, planned = [], list(self._spent)
        choices = self._ranked_moduli()
        share = self._share_of_skeletons() if choices else 0.0
        while effort > 0 and self._longest < MAX_CELLS:
            level = min(reversed(range(len(planned))), key=planned.__getitem__)
            side = self._in_skeletons if choices and self._surplus < 0 else self._free
            habits = tuning.FREE if side is self._free else tuning.IN_SKELETONS
            patience = least * habits.patience * habits.growth**level
            due = least * habits.patience * tuning.LEVEL_RATIO**level
            waiting = (entry for entry in side if entry.tried < 0.9 * due)
            entry = next(waiting, None) if level and self._chance.random() > habits.fresh_share else None
            plain = Climb("", False, min(patience, limit), self._chance.getrandbits(63), limit)
            if entry:
                trial = self._onward(entry, plain)
            elif side is self._free:
                trial = self._fresh(plain)
            else:
                trial = replace(plain, modulus=self._draw_modulus(choices))
            self._round.append((trial, level, entry))
            planned[level] += trial.expected
            self._surplus += trial.expected * ((side is self._in_skeletons) - share)
            effort -= trial.expected
        return [trial for trial, _, _ in self._round]

    def learn(self, index: int, found: Found, spent: float) -> None:
        trial, level, parent = self._round[index]
        self._spent[level] += spent
        if not found.coloring:
            return
        if trial.floor and parent and len(found.coloring) >= len(parent.coloring):
            with suppress(ValueError):
                self._side_of(parent).remove(parent)
        self._repeats += bool(trial.modulus and not parent and len(found.coloring) == self._longest)
        self._reach(len(found.coloring))
        self._add(_Entry(found.coloring, modulus=(parent or trial).modulus))
        if trial.palindrome:
            self._add(_Entry(found.coloring, palindrome=True, tried=trial.patience))

    def _reach(self, cells: int) -> None:
        if cells > self._longest:
            self._longest, self._repeats = cells, 0

    def _side_of(self, entry: _Entry) -> list[_Entry]:
        return self._in_skeletons if entry.modulus else self._free

    def _add(self, entry: _Entry) -> None:
        self._side_of(entry).append(entry)
        longest = self._longest_by_modulus.get(entry.modulus, 0)
        self._longest_by_modulus[entry.modulus] = max(longest, len(entry.coloring))

    def _share_of_skeletons(self) -> float:
        free, confined = (len(side[0].coloring) if side else 0 for side in (self._free, self._in_skeletons))
        leads = confined > free and self._repeats < tuning.REPEATS_TO_YIELD
        return 1 - tuning.TRAILING_SHARE if leads else tuning.TRAILING_SHARE

    def _ranked_moduli(self) -> list[int]:
        """Those not tried yet, and then the others by their longest coloring."""
        choices = {
            *moduli(self._problem, self._longest),
            *(entry.modulus for entry in self._in_skeletons[:1]),
        }
        return sorted(choices, key=lambda each: (-self._longest_by_modulus.get(each, MAX_CELLS), each))

    def _draw_modulus(self, ranked: list[int]) -> int:
        odds = [rank**-tuning.MODULUS_FALLOFF for rank in range(1, len(ranked) + 1)]
        return self._chance.choices(ranked, odds)[0]

    def _fresh(self, plain: Climb) -> Climb:
        chance = self._chance
        palindrome = replace(plain, start=OPEN_SYMBOL * chance.randrange(2), palindrome=True)
        match self._draw(tuning.FRESH_ODDS):
            case "plain":
                return plain
            case "many cells":
                return replace(palindrome, start=OPEN_SYMBOL * self._most_of(self._longest))
            case "shorter":
                return replace(palindrome, detour=-chance.randint(1, 3))
            case "longer":
                return replace(palindrome, detour=chance.randint(1, 4), kept=self._most_of(self._longest))
        return palindrome

    def _onward(self, entry: _Entry, plain: Climb) -> Climb:
        cells = len(entry.coloring)
        same = replace(plain, start=entry.coloring, palindrome=entry.palindrome, modulus=entry.modulus)
        trial, changed = (
            replace(same, floor=min(cells, self._longest)),
            replace(same, patience=same.patience / tuning.LEVEL_RATIO),
        )
        match "unconfined" if entry.foreign and not entry.tried else self._draw(tuning.ONWARD_ODDS):
            case "unconfined":
                trial = replace(trial, modulus=0)
            case "trimmed":
                trial = replace(trial, kept=int(cells * self._chance.uniform(0.7, 1)))
            case "multiplied":
                trial = replace(changed, multiply=True)
            case "loosened":
                trial = replace(changed, detour=self._chance.randint(1, 3), kept=self._most_of(cells))
        entry.tried += trial.patience
        return trial

    def _draw(self, odds: dict[str, int]) -> str:
        return self._chance.choices(list(odds), list(odds.values()))[0]

    def _most_of(self, cells: int) -> int:
        return int(cells * self._chance.uniform(0.65, 0.9))
