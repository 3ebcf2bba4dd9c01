from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from vdw.solver.lanes import circuits

numbers = st.integers(0, 255)


def bits(value, width=8):
    return [-(value >> place & 1) for place in range(width)]


def value(bits):
    return sum((bit & 1) << place for place, bit in enumerate(bits))


@given(numbers, numbers)
def test_arithmetic(first, second):
    assert value(circuits.add(bits(first), bits(second), 8)) == min(first + second, 255)
    assert value(circuits.multiply(bits(first), bits(second))) == first * second
    assert bool(circuits.exceeds(bits(first), bits(second))) == (first > second)


@given(st.integers(2, 8), st.lists(st.sampled_from([0, -1, -1]), min_size=12, max_size=12), st.integers(0, 4))
def test_a_strip_refutes_what_its_clauses_do(size, true, extra):
    true = true[: size + extra]
    clauses = [range(start, start + size) for start in range(extra + 1)]
    expected = [
        any(atom in clause and all(true[other] for other in clause if other != atom) for clause in clauses)
        for atom in range(len(true))
    ]
    assert list(map(bool, circuits.refuted(true, size))) == expected


def test_the_missing_atoms_of_a_clause_are_counted():
    for size, most in product(range(1, 7), range(1, 4)):
        for atoms in product("tfu", repeat=size):
            true, false = ([-(atom == kind) for atom in atoms] for kind in "tf")
            found = [count for count, bit in enumerate(circuits.missing(true, false, most), start=1) if bit]
            missing = max(atoms.count("u"), 1)
            assert found == ([] if "f" in atoms or missing > most else [missing])
