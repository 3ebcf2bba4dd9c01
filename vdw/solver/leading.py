"""Choosing the leader of a refutation by sampling. No clock has a say, so all machines choose alike."""

import math
import random
from dataclasses import dataclass, field, replace
from statistics import fmean

from vdw.core.coloring import OPEN_SYMBOL
from vdw.core.control import Stop, Stopped
from vdw.core.problem import SYMBOLS
from vdw.solver.clauses import encode
from vdw.solver.depth_first import PIECE_DECISIONS, first_states, is_too_narrow
from vdw.solver.instance import Instance
from vdw.solver.leader import Leader
from vdw.solver.node import Node
from vdw.solver.subtree import Subtree, Visit
from vdw.solver.symmetry import symmetry_of

# In a smaller tree, by its sample, a leader saves less than it takes to choose one. With wild colors it
# replaces the sparse half, which is often better, so that it must first win a race.
WORTH_A_LEADER, _WORTH_A_RACE = 2**24, 2**27
# A half of the places, as a share of the cells that a window must lose before it abounds in solutions.
# With a color of length 3 they come gradually, and in families that are cheap to halve.
_SHARE, _SHARE_WITH_3 = 0.42, 0.55
_OTHER_FACTORS = (1.4, 0.7)
_LIKELY_SIZE, _OTHER_SIZE = 32, 12
# Probes get this share of the refutation's decisions, and at most so many atoms times decisions.
_PROBING_SHARE, _MAX_PROBING_WORK = 0.015, 1e12
# With more atoms in its clauses, a single probe would take all of that.
_MAX_RACED_ATOMS = 400_000
_MIN_ROUNDS = 4
# One probe errs by about this much in its logarithm.
_PROBE_ERROR = 0.8
# Probes underrate a tree whose cost lies in a few branches, so a rival must seem this many times cheaper.
_CLEAR_WIN = 2.5
# Even an empty piece costs as much as this many decisions.
_PIECE_OVERHEAD = 10_000


def likely_question(instance: Instance, stop: Stop) -> Instance:
    """A question that has a solution if and only if this one has, with a leader if its tree is large.

    The short colors come first, so that the leader lies where the coloring is tightest. Raises Stopped.
    """
    plain = instance.up_to_reflection()
    least = _WORTH_A_RACE if instance.wild_colors else WORTH_A_LEADER
    if instance != Instance(instance.problem, instance.n) or _glance(plain, stop).decisions < least:
        return plain
    wide, narrow = instance.n + 1, 0
    while wide - narrow > max((instance.n - wide) / 16, 1):
        middle = (wide + narrow) // 2
        abounds = _glance(replace(instance, n=middle).up_to_reflection(), stop).abounds
        wide, narrow = (wide, middle) if abounds else (middle, narrow)
    colors = sorted(set(range(instance.problem.colors)) - set(instance.wild_colors[1:]))
    order = "".join(SYMBOLS[color] for color in sorted(colors, key=instance.problem.lengths.__getitem__))
    share = _SHARE_WITH_3 if 3 in instance.problem.lengths else _SHARE
    return _led(instance, order, _LIKELY_SIZE, share * (instance.n - narrow))


def best_question(instance: Instance, stop: Stop) -> Instance:
    """The likely question, or a rival that probes show to be cheaper. Raises Stopped."""
    likely = likely_question(instance, stop)
    if likely.leader is None or len(encode(instance).clauses.atoms) > _MAX_RACED_ATOMS:
        return likely
    first = _Contender(likely)
    first.probe(stop)
    rivals = max(int(first.budget / (_MIN_ROUNDS * first.visited)) - 1, bool(instance.wild_colors))
    racing = [first, *map(_Contender, _rivals(instance, likely.leader)[:rivals])]
    rounds = spent = 0
    while len(racing) > 1 and (rounds < _MIN_ROUNDS or spent < first.budget):
        rounds += 1
        spent += sum(each.probe(stop) for each in racing if len(each.guesses) < rounds)
        hopeless = min(each.cost for each in racing) + 2 * _PROBE_ERROR * math.sqrt(2 / rounds)
        racing = [each for each in racing if each.cost < hopeless]
    lead = 0 if instance.wild_colors else math.log(_CLEAR_WIN)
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
        for factor in _OTHER_FACTORS
    ]
    rivals += [
        _led(instance, order, _OTHER_SIZE, places),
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
        return min(_PROBING_SHARE * math.exp(self.cost), _MAX_PROBING_WORK * self.visited / self.work)

    def probe(self, stop: Stop) -> int:
        """Guess the decisions by one path to a piece, drawn by the sizes of samples. Returns its own."""
        chance, before = random.Random(len(self.guesses)), self.visited
        states, weight = first_states(self.instance), 1.0
        while states:
            nodes = [node for state in states if (node := Node.at(self.instance, state))]
            visits = [self._sample(node, stop, chance.getrandbits(32)) for node in nodes]
            sizes = [visit.decisions + _PIECE_OVERHEAD for visit in visits] or [_PIECE_OVERHEAD]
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
        self.visited += visit.visited + _PIECE_OVERHEAD
        self.work += (visit.visited + _PIECE_OVERHEAD) * len(node.encoding.clauses.atoms)
        return visit


def _glance(instance: Instance, stop: Stop) -> Visit:
    node = Node.at(instance, OPEN_SYMBOL * instance.n)
    return Visit() if node is None else _sample(node, stop, 0)


def _sample(node: Node, stop: Stop, random_seed: int) -> Visit:
    visit = Subtree(node).sample(stop, random_seed)
    if stop:
        raise Stopped
    return visit
