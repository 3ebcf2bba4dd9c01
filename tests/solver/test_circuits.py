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


@given(st.lists(st.sampled_from([0, -1]), min_size=2, max_size=12))
def test_all_others(given_bits):
    expected = [all(given_bits[:at] + given_bits[at + 1 :]) for at in range(len(given_bits))]
    assert list(map(bool, circuits.all_others(given_bits))) == expected


def test_weights_follow_the_number_of_missing_atoms():
    weights = (11, 4, 1)
    for size in range(1, 7):
        for atoms in product("tfu", repeat=size):
            if set(atoms) == {"t"}:
                continue
            true, false = ([-(atom == kind) for atom in atoms] for kind in "tf")
            found = sum((bit & 1) << column for column, bit in circuits.weight_bits(true, false, weights))
            missing = atoms.count("u")
            assert found == (0 if "f" in atoms or missing > len(weights) else weights[missing - 1])
