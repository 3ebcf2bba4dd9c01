"""Choosing the leader of a refutation by sampling. No clock has a say, so all machines choose alike."""

import math
import random
from dataclasses import dataclass, field, replace
from statistics import fmean

from vdw.core.coloring import OPEN_SYMBOL
from vdw.core.control import Stop, Stopped
from vdw.core.problem import SYMBOLS
from vdw.solver.clauses import encode
from vdw.solver.depth_first import first_states, is_too_narrow
from vdw.solver.instance import Instance
from vdw.solver.leader import Leader
from vdw.solver.node import Node
from vdw.solver.subtree import Subtree, Visit
from vdw.solver.symmetry import symmetry_of
from vdw.solver.tuning import (
    CLEAR_WIN,
    EMPTY_PIECE_DECISIONS,
    LIKELY_WORD_SIZE,
    LOSS_PRECISION,
    MAX_PROBING_WORK,
    MAX_RACED_ATOMS,
    MIN_RACE_ROUNDS,
    PIECE_DECISIONS,
    PLACES_SHARE,
    PLACES_SHARE_WITH_3,
    PROBE_ERROR,
    PROBING_SHARE,
    RIVAL_FACTORS,
    RIVAL_WORD_SIZE,
    WORTH_A_LEADER,
    WORTH_A_RACE,
)


def likely_question(instance: Instance, stop: Stop) -> Instance:
    """A question that has a solution if and only if this one has, with a leader if its tree is large.

    The short colors come first, so that the leader lies where the coloring is tightest. Raises Stopped.
    """
    plain = instance.up_to_reflection()
    least = WORTH_A_RACE if instance.wild_colors else WORTH_A_LEADER
    if instance != Instance(instance.problem, instance.n) or _glance(plain, stop).decisions < least:
        return plain
    wide, narrow = instance.n + 1, 0
    while wide - narrow > max((instance.n - wide) * LOSS_PRECISION, 1):
        middle = (wide + narrow) // 2
        abounds = _glance(replace(instance, n=middle).up_to_reflection(), stop).abounds
        wide, narrow = (wide, middle) if abounds else (middle, narrow)
    colors = sorted(set(range(instance.problem.colors)) - set(instance.wild_colors[1:]))
    order = "".join(SYMBOLS[color] for color in sorted(colors, key=instance.problem.lengths.__getitem__))
    share = PLACES_SHARE_WITH_3 if 3 in instance.problem.lengths else PLACES_SHARE
    return _led(instance, order, LIKELY_WORD_SIZE, share * (instance.n - narrow))


def best_question(instance: Instance, stop: Stop) -> Instance:
    """The likely question, or a rival that probes show to be cheaper. Raises Stopped."""
    likely = likely_question(instance, stop)
    if likely.leader is None or len(encode(instance).clauses.atoms) > MAX_RACED_ATOMS:
        return likely
    first = _Contender(likely)
    first.probe(stop)
    rivals = max(int(first.budget / (MIN_RACE_ROUNDS * first.visited)) - 1, bool(instance.wild_colors))
    racing = [first, *map(_Contender, _rivals(instance, likely.leader)[:rivals])]
    rounds = spent = 0
    while len(racing) > 1 and (rounds < MIN_RACE_ROUNDS or spent < first.budget):
        rounds += 1
        spent += sum(each.probe(stop) for each in racing if len(each.guesses) < rounds)
        hopeless = min(each.cost for each in racing) + 2 * PROBE_ERROR * math.sqrt(2 / rounds)
        racing = [each for each in racing if each.cost < hopeless]
    lead = 0 if instance.wild_colors else math.log(CLEAR_WIN)
    return min(racing, key=lambda each: round(each.cost - lead * (each is first), 6)).instance


def _led(instance: Instance, order: str, size: int, places: float) -> Instance:
    """With about so many places in each half."""
    if places < 2:
        return instance.up_to_reflection()
    rim = instance.n // 2 - round(places)
    return replace(instance, leader=Leader(order, min(size, 2 * rim + 1), rim))


def _rivals(instance: Instance, likely: Leader) -> list[Instance]:
    """The most promising first."""
    order, places = likely.order, instance.n // 2 - likely.rim
    rivals = [
        _led(instance, order, likely.size, min(places * factor, instance.n / 2 - 1))
        for factor in RIVAL_FACTORS
    ]
    rivals += [
        _led(instance, order, RIVAL_WORD_SIZE, places),
        _led(instance, order[1:] + order[0], likely.size, places),
    ]
    plain = instance.up_to_reflection()
    return [plain, *rivals] if instance.wild_colors else [*rivals, plain]


@dataclass
class _Contender:
    instance: Instance
    guesses: list[float] = field(default_factory=list)
    visited: int = 0
    work: int = 0

    @property
    def cost(self) -> float:
        """The logarithm of its decisions."""
        return math.log(fmean(self.guesses))

    @property
    def budget(self) -> float:
        """The decisions that are worth spending on the choice."""
        return min(PROBING_SHARE * math.exp(self.cost), MAX_PROBING_WORK * self.visited / self.work)

    def probe(self, stop: Stop) -> int:
        """Guess the decisions by one path to a piece, drawn by the sizes of samples. Returns its own."""
        chance, before = random.Random(len(self.guesses)), self.visited
        states, weight = first_states(self.instance), 1.0
        while states:
            nodes = [node for state in states if (node := Node.at(self.instance, state))]
            visits = [self._sample(node, stop, chance.getrandbits(32)) for node in nodes]
            sizes = [visit.decisions + EMPTY_PIECE_DECISIONS for visit in visits] or [EMPTY_PIECE_DECISIONS]
            (drawn,) = chance.choices(range(len(sizes)), sizes)
            states = self._below(nodes[drawn], visits[drawn]) if nodes else []
            weight *= sum(sizes) / (sizes[drawn] if states else 1)
        self.guesses.append(weight)
        return self.visited - before

    def _below(self, node: Node, visit: Visit) -> list[str]:
        if is_too_narrow(node, visit):
            return node.halves()
        if visit.decisions <= PIECE_DECISIONS:
            return []
        return [state for state, _ in node.children(symmetry_of(self.instance))]

    def _sample(self, node: Node, stop: Stop, random_seed: int) -> Visit:
        visit = _sample(node, stop, random_seed)
        self.visited += visit.visited + EMPTY_PIECE_DECISIONS
        self.work += (visit.visited + EMPTY_PIECE_DECISIONS) * len(node.encoding.clauses.atoms)
        return visit


def _glance(instance: Instance, stop: Stop) -> Visit:
    node = Node.at(instance, OPEN_SYMBOL * instance.n)
    return Visit() if node is None else _sample(node, stop, 0)


def _sample(node: Node, stop: Stop, random_seed: int) -> Visit:
    visit = Subtree(node).sample(stop, random_seed)
    if stop:
        raise Stopped
    return visit
