"""The recipe: a coloring as the list of steps that build it, and the check that it is good."""

from dataclasses import dataclass

from vdw.colorings.formats.reading import check_size
from vdw.colorings.progressions import Progression
from vdw.construct.steps import Fault, Step
from vdw.core.coloring import to_text
from vdw.core.control import Control
from vdw.core.errors import CheckFailed, counted
from vdw.core.problem import Problem


@dataclass(frozen=True)
class RecipeFault:
    """Why a recipe proves nothing. Most faults show as a progression in its coloring, but not all."""

    reason: str
    progression: Progression | None = None


@dataclass(frozen=True)
class Recipe:
    """The claim that `steps`, each applied to the one before, give n cells that are good for the problem."""

    problem: Problem
    n: int
    steps: tuple[Step, ...]

    @classmethod
    def ending_in(cls, problem: Problem, last: Step) -> "Recipe":
        steps = [last]
        while inner := getattr(steps[0], "inner", None):
            steps.insert(0, inner)
        return cls(problem, last.n, tuple(steps))

    def fault(self, control: Control | None = None) -> RecipeFault | None:
        """None if the claim holds. Takes time linear in the primes, and raises CheckStopped if stopped."""
        if flaw := self._flaw():
            return RecipeFault(flaw)
        lengths = [self.problem.lengths]
        for step in self.steps[:0:-1]:
            lengths.append(step.inner_lengths(lengths[-1]))
        for number, step in enumerate(self.steps, 1):
            if fault := step.fault(lengths[-number], control or Control()):
                return RecipeFault(f"step {number} fails: {fault.reason}", self._locate(fault, number))
        return None

    def checked(self) -> "Recipe":
        """The recipe itself, or CheckFailed."""
        if fault := self.fault():
            raise CheckFailed(f"the recipe for {self.problem} does not hold: {fault.reason}")
        return self

    def coloring(self) -> str:
        """The cells, written out. Whether they are good is not checked."""
        if flaw := self._flaw():
            raise CheckFailed(f"the recipe defines no coloring: {flaw}")
        check_size(max(step.n for step in self.steps))
        return to_text(self.steps[-1].cells()) if self.n else ""

    def _flaw(self) -> str | None:
        for number, step in enumerate(self.steps, 1):
            if flaw := step.flaw(min(self.problem.lengths)):
                return f"step {number} is invalid: {flaw}"
            if step.colors > self.problem.colors:
                return (
                    f"step {number} uses {step.colors} colors, but {self.problem} has {self.problem.colors}"
                )
        if self.steps[-1].n != self.n:
            return f"the steps give {counted(self.steps[-1].n, 'cell')}, not the {self.n:,} that it states"
        return None

    def _locate(self, fault: Fault, steps_done: int) -> Progression | None:
        if (line := fault.line) is None:
            return None
        for step in self.steps[steps_done:]:
            line = step.lift(line)
        color_at = self.steps[-1].color_at
        color = color_at(line.start)
        found = Progression(color, line.start + 1, line.gap, self.problem.lengths[color])
        # A later step may have given it a color with a longer length.
        is_whole = found.end <= self.n and all(color_at(cell - 1) == color for cell in found.cells)
        return found if is_whole else None
