"""The scan for the longest words and blocks of residues: rounds of growing primes, each from the top down."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from math import isqrt

import numpy as np
from numpy.typing import NDArray

from vdw.colorings.progressions import CheckStopped
from vdw.construct.cycles import Residues, Word, poll
from vdw.construct.periods import BLOCK_CLASSES, Periods, Stock
from vdw.construct.primes import primes_between, primitive_root
from vdw.construct.screen import MAX_REACH, first_survivor, small_factors
from vdw.construct.tuning import FIRST_CEILING, FIRST_LOOK
from vdw.construct.twists import MAX_OFFSETS, Twist, twists
from vdw.core.control import Control, Progress

_SEGMENT_PER_JOB = 1 << 19
_MAX_SEGMENT = 1 << 25
# A comparison sets one progression against one kind of the twist. This many take a fraction of a second.
_COMPARISONS_PER_CALL = 10**9
_MIN_COMPARISONS_PER_CALL = 10**6
_COMPARISONS_TO_COLOR = 10**5


class Scan:
    """Adds to the `stock`, for its shortest length."""

    def __init__(self, stock: Stock, max_prime: int, twisted: bool, control: Control) -> None:
        self._stock, self._colors, self._length = stock, len(stock.lengths), stock.lengths[0]
        self._max_prime, self._twisted, self._control = max_prime, twisted, control
        self._scanned: dict[Twist, int] = {}
        self.finished_up_to = 0

    def run(self) -> bool:
        """Whether the scan came to its end, and was not stopped."""
        with ThreadPoolExecutor(self._control.jobs) as self._pool:
            try:
                ceiling, horizon = 0, self._max_prime
                while ceiling < horizon:
                    ceiling = min(max(2 * ceiling, FIRST_CEILING), self._max_prime)
                    horizons = [self._block_round(classes, ceiling) for classes in self._classes()]
                    horizons += [self._round(colors, ceiling) for colors in range(2, self._colors + 1)]
                    horizon = min(self._max_prime, max(horizons, default=0))
                    self.finished_up_to = ceiling
            except CheckStopped:
                return False
        return True

    def _classes(self) -> range:
        return range(BLOCK_CLASSES.start, min(BLOCK_CLASSES.stop, self._colors + 1, self._length + 1))

    def _block_round(self, classes: int, ceiling: int) -> int:
        """As `_round`. Blocks are few and short, so each is kept, whether or not it helps."""
        twist = Twist(classes, self._length, "0", 1, for_block=True)
        low, high = max(self._length, self.finished_up_to), min(ceiling, twist.horizon)
        if block := self._largest(classes, twist, low, high):
            self._stock.blocks[(self._length,) * classes] = block
        return twist.horizon

    def _to_beat(self, colors: int) -> int:
        # A word counts one cell less: residues win a tie with it, since their ends grow further.
        words = {
            r: Word(r, word.word[1:] or "0") if isinstance(word, Word) else word
            for r, word in self._stock.words.items()
        }
        return Periods(replace(self._stock, words=words)).word_to_beat(colors)

    def _round(self, colors: int, ceiling: int) -> int:
        """Scan one number of colors up to the ceiling. Returns the largest prime that could still help."""
        poll(self._control)
        plain, to_beat = Twist(colors, self._length, "0", 1), self._to_beat(colors)
        if MAX_OFFSETS * min(ceiling, plain.horizon) <= to_beat:
            return plain.horizon if MAX_OFFSETS * plain.horizon > to_beat else 0
        choices = twists(colors, self._length) if self._twisted else (plain,)
        self._stock.words.setdefault(colors, Word(colors, choices[0].offsets))
        horizon, to_beat = 0, self._to_beat(colors)
        for twist in choices:
            useless = max(to_beat // len(twist.offsets), self._length - 1, 2)
            low, high = max(useless, self._scanned.get(twist, 0)), min(ceiling, twist.horizon)
            if low < high:
                if cycle := self._largest(colors, twist, low, high):
                    self._stock.words[colors] = cycle
                    to_beat = self._to_beat(colors)
                self._scanned[twist] = high
            if useless < twist.horizon:
                horizon = max(horizon, twist.horizon)
        return horizon

    def _largest(self, colors: int, twist: Twist, low: int, high: int) -> Residues | None:
        """The cycle of the largest prime p that works, with low < p <= high."""
        quiet = replace(self._control, report=lambda _: None)
        segment = min(_SEGMENT_PER_JOB * self._control.jobs, _MAX_SEGMENT)
        for top in range(high, low, -segment):
            primes = primes_between(max(low, top - segment), top)[::-1]
            primes = primes[(primes % colors == 1) & (len(twist.offsets) % primes != 0)]
            for prime, unity in self._survivors(colors, twist, primes):
                cycle = Residues(colors, prime, primitive_root(prime, colors, unity), twist.offsets)
                if twist.for_block:
                    # Multiplying renames the classes of all residues but 0, so one class without 0 tells.
                    line = cycle.line_within((0, *range(2, colors)), self._length, quiet)
                else:
                    line = cycle.bad_line(self._length, quiet)
                if not line:
                    return cycle
        return None

    def _survivors(self, colors: int, twist: Twist, primes: NDArray[np.int64]) -> Iterator[tuple[int, int]]:
        """The primes that pass the screen, in their order, each with its root of unity."""
        kinds, done = twist.kinds, 0
        while done < len(primes):
            self._report(colors, int(primes[done]))
            # About three looks at each of a prime's windows leave few bad primes standing.
            most = min(3 * int(primes[done]) * kinds, _COMPARISONS_PER_CALL)
            usual = min(twist.rarity, most)
            near, far = self._reach(min(FIRST_LOOK * usual, most) // kinds), self._reach(most // kinds)
            share = max(_MIN_COMPARISONS_PER_CALL // usual, (len(primes) - done) // self._control.jobs + 1)
            size = min(share, _COMPARISONS_PER_CALL // max(usual, _COMPARISONS_TO_COLOR))
            starts = range(done, len(primes), size)[: self._control.jobs]
            settings = (colors, twist.forbidden, small_factors(), near, far, twist.for_block)
            calls = [self._pool.submit(first_survivor, primes[i : i + size], *settings) for i in starts]
            for call in calls:
                index, unity = call.result()
                done += index + bool(unity)
                if unity:
                    yield int(primes[done - 1]), unity
                    break

    def _reach(self, progressions: int) -> int:
        """How many residues hold that many different progressions."""
        return min(MAX_REACH, isqrt(3 * self._length * progressions) + 4 * self._length)

    def _report(self, colors: int, prime: int) -> None:
        poll(self._control)
        figures = {"colors": colors, "prime": prime}
        if colors in self._stock.words:
            figures["longest period"] = self._stock.words[colors].period
        self._control.report(Progress("scanning", figures=figures))
