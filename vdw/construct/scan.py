"""The scan for the longest cycles: rounds of growing primes, each from the top down."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from math import isqrt

import numpy as np
from numpy.typing import NDArray

from vdw.colorings.progressions import CheckStopped
from vdw.construct.cycles import Cycle, Residues, Word, poll
from vdw.construct.periods import Periods
from vdw.construct.primes import primes_between, primitive_root
from vdw.construct.screen import MAX_REACH, first_survivor, small_factors
from vdw.construct.twists import MAX_OFFSETS, Twist, twists
from vdw.core.control import Control, Progress

_FIRST_CEILING = 256
_SEGMENT_PER_JOB = 1 << 19
_MAX_SEGMENT = 1 << 25
# A bad prime shows within this many times the usual number of comparisons, or is looked at again.
_FIRST_LOOK = 5
# A comparison sets one progression against one kind of the twist. This many take a fraction of a second.
_COMPARISONS_PER_CALL = 10**9
_MIN_COMPARISONS_PER_CALL = 10**6
_COMPARISONS_TO_COLOR = 10**5


class Scan:
    """`cycles` holds the longest cycle so far for each number of colors."""

    def __init__(self, colors: int, length: int, max_prime: int, twisted: bool, control: Control) -> None:
        self._colors, self._length, self._max_prime = colors, length, max_prime
        self._twisted, self._control = twisted, control
        self._scanned: dict[Twist, int] = {}
        self.cycles: dict[int, Cycle] = {}
        self.finished_up_to = 0

    def run(self) -> bool:
        """Whether the scan came to its end, and was not stopped."""
        with ThreadPoolExecutor(self._control.jobs) as self._pool:
            try:
                ceiling, horizon = 0, self._max_prime
                while ceiling < horizon:
                    ceiling = min(max(2 * ceiling, _FIRST_CEILING), self._max_prime)
                    horizons = [self._round(colors, ceiling) for colors in range(2, self._colors + 1)]
                    horizon = min(self._max_prime, max(horizons, default=0))
                    self.finished_up_to = ceiling
            except CheckStopped:
                return False
        return True

    def _periods(self) -> Periods:
        # Residues win a tie with a word, since their ends grow further.
        periods = {r: max(1, cycle.period - isinstance(cycle, Word)) for r, cycle in self.cycles.items()}
        return Periods(self._colors, self._length, periods)

    def _round(self, colors: int, ceiling: int) -> int:
        """Scan one number of colors up to the ceiling. Returns the largest prime that could still help."""
        poll(self._control)
        plain, to_beat = Twist(colors, self._length, "0", 1), self._periods().to_beat(colors)
        if MAX_OFFSETS * min(ceiling, plain.horizon) <= to_beat:
            return plain.horizon if MAX_OFFSETS * plain.horizon > to_beat else 0
        choices = twists(colors, self._length) if self._twisted else (plain,)
        if colors not in self.cycles:
            self.cycles[colors] = Word(colors, choices[0].offsets)
        horizon, to_beat = 0, self._periods().to_beat(colors)
        for twist in choices:
            useless = max(to_beat // len(twist.offsets), self._length - 1, 2)
            low, high = max(useless, self._scanned.get(twist, 0)), min(ceiling, twist.horizon)
            if low < high:
                if cycle := self._largest(colors, twist, low, high):
                    self.cycles[colors] = cycle
                    to_beat = self._periods().to_beat(colors)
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
                if not cycle.bad_line(self._length, quiet):
                    return cycle
        return None

    def _survivors(self, colors: int, twist: Twist, primes: NDArray[np.int64]) -> Iterator[tuple[int, int]]:
        """The primes that pass the screen, in their order, each with its root of unity."""
        kinds, done = twist.kinds, 0
        while done < len(primes):
            self._report(colors, int(primes[done]))
            # About three looks at each of a prime's windows leave few bad primes standing.
            most = min(3 * int(primes[done]) * kinds, _COMPARISONS_PER_CALL)
            usual = min(colors ** (self._length - 1), most)
            near, far = self._reach(min(_FIRST_LOOK * usual, most) // kinds), self._reach(most // kinds)
            share = max(_MIN_COMPARISONS_PER_CALL // usual, (len(primes) - done) // self._control.jobs + 1)
            size = min(share, _COMPARISONS_PER_CALL // max(usual, _COMPARISONS_TO_COLOR))
            starts = range(done, len(primes), size)[: self._control.jobs]
            settings = (colors, twist.forbidden, small_factors(), near, far)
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
        figures = {"colors": colors, "prime": prime, "longest period": self.cycles[colors].period}
        self._control.report(Progress("scanning", figures=figures))
