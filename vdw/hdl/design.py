"""What is built: a solver of some size, for some board."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

from vdw.core.errors import InputError, excerpt
from vdw.core.problem import Problem
from vdw.hdl.clocks import PLL_RATES, ULX3S_RATES
from vdw.hdl.layout import Layout

MIN_LENGTH, MAX_LENGTH = 3, 16
MAX_CELLS = 1024
MAX_STAGES = 8
DEFAULT_STAGES = 6
DEFAULT_BAUD = 1_000_000
DEFAULT_BOARD = "ulx3s-85f"
DEFAULT_REPLY_SECONDS = 5.0
SIMULATORS = ("verilator", "ghdl")
#: Where Apple's driver for the boards' serial chips stops.
MAX_BAUD_ON_MACOS = 3_000_000

log = logging.getLogger("vdw")

_MIN_CLOCKS_PER_BIT = 4
_MAX_BAUD_ERROR = 0.02
#: The fastest line of each kind of serial chip. It divides that by 1, by 1.5, or by 2 or more in eighths.
_FT231X, _FT2232H = 3_000_000, 12_000_000


@dataclass(frozen=True)
class Target:
    """A kind of board. `family` names its FPGA for Yosys and nextpnr, and is None if it needs Vivado.

    `rates` may be asked for. Those that are not among the `exact_rates` give way to the next one below.
    """

    family: str | None
    default_mhz: int
    rates: range
    exact_rates: Sequence[int]
    max_baud: int
    luts: int = 0
    block_rams: int = 0
    device: str = ""

    def rates_in_words(self) -> str:
        """As in: 10 to 160 MHz in steps of 5, or 175, 200 MHz."""
        first, step = self.rates[0], self.rates.step
        even = [rate for place, rate in enumerate(self.exact_rates) if rate == first + place * step]
        words = f"{first} to {even[-1]} MHz in steps of {step}" if even[1:] else f"{first} MHz"
        others = ", ".join(map(str, self.exact_rates[len(even) :]))
        return f"{words}, or {others} MHz" if others else words

    def rate_up_to(self, mhz: float) -> int | None:
        return max((rate for rate in self.exact_rates if rate <= mhz), default=None)

    def nearest_baud(self, baud: int) -> float:
        """What its serial chip makes when it is asked for this speed."""
        divisors = (1, 1.5, max(round(8 * self.max_baud / baud) / 8, 2))
        return min((self.max_baud / divisor for divisor in divisors), key=lambda made: abs(made - baud))


TARGETS = {
    "ulx3s-85f": Target(
        "ecp5", 100, PLL_RATES, ULX3S_RATES, _FT231X, 83_640, 208, "--85k --package CABGA381 --speed 6"
    ),
    "arty-a7-100t": Target(None, 100, PLL_RATES, PLL_RATES, _FT2232H),
    "icebreaker": Target("ice40", 12, range(12, 13), (12,), _FT2232H, 5_280, 30, "--up5k --package sg48"),
}


@dataclass(frozen=True)
class Design:
    """A solver for two colors, progressions of `length` cells and windows of `n` cells.

    `mhz` is the clock rate asked for, or None for the board's default, and `clock_mhz` the one that is built.
    `stages` is accepted from older scripts, and has no effect: the pipeline's depth follows from the size.
    """

    length: int
    n: int
    stages: int = DEFAULT_STAGES
    board: str = DEFAULT_BOARD
    mhz: int | None = None
    baud: int = DEFAULT_BAUD

    def __post_init__(self) -> None:
        check_size(self.length, self.n)
        if not 1 <= self.stages <= MAX_STAGES:
            raise InputError(f"--stages has no effect, and takes 1 to {MAX_STAGES} stages, not {self.stages}")
        if self.board not in TARGETS:
            raise InputError(f"there is no board {excerpt(self.board)}; choose from {', '.join(TARGETS)}")
        if self.mhz is not None and self.mhz not in self.target.rates:
            raise InputError(f"{self.board} runs at {self.target.rates_in_words()}, not at {self.mhz}")
        self._check_baud()
        if self.mhz not in (None, self.clock_mhz):
            cause = f"{self.board} cannot make {self.mhz} MHz within its data sheet"
            log.warning("vdw: %s; using %d MHz", cause, self.clock_mhz)
        if self.baud > MAX_BAUD_ON_MACOS:
            log.warning("vdw: a Mac may be unable to drive this design: %s", too_fast_for_macos(self.baud))

    def _check_baud(self) -> None:
        on_line = self.target.nearest_baud(max(self.baud, 1))
        if abs(self.baud / on_line - 1) > _MAX_BAUD_ERROR:
            raise InputError(
                f"the serial chip of {self.board} cannot make {self.baud:,} baud, but {on_line:,.0f}"
            )
        error = abs(self.clocks_per_bit * on_line / (self.clock_mhz * 1e6) - 1)
        if self.clocks_per_bit < _MIN_CLOCKS_PER_BIT or error > _MAX_BAUD_ERROR:
            raise InputError(f"a clock of {self.clock_mhz} MHz cannot make {self.baud:,} baud")

    @property
    def layout(self) -> Layout:
        return Layout(self.length, self.n)

    @property
    def target(self) -> Target:
        return TARGETS[self.board]

    @property
    def clock_mhz(self) -> int:
        return self.target.rate_up_to(self.mhz or 0) or self.target.default_mhz

    @property
    def clocks_per_bit(self) -> int:
        return round(self.clock_mhz * 10**6 / self.baud)

    @property
    def bitstream_name(self) -> str:
        return f"vdw-{self.board}-l{self.length}-n{self.n}.bit"

    def __str__(self) -> str:
        return f"L = {self.length}, n = {self.n}"


def too_fast_for_macos(baud: int) -> str:
    return f"Apple's serial driver stops at {MAX_BAUD_ON_MACOS:,} baud, below the {baud:,} of --baud"


def check_size(length: int, n: int) -> None:
    if not MIN_LENGTH <= length <= MAX_LENGTH:
        raise InputError(f"the hardware solver takes L from {MIN_LENGTH} to {MAX_LENGTH}, not {length}")
    if not length <= n <= MAX_CELLS:
        raise InputError(f"the hardware solver takes n from L = {length} to {MAX_CELLS}, not {n}")


def length_of(problem: Problem) -> int:
    """The L of a problem that the hardware can work on."""
    if problem.colors != 2 or not problem.is_diagonal:
        raise InputError(f"the hardware solver takes two colors with one length, not {problem}")
    return problem.lengths[0]
