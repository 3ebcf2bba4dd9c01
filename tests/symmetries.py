"""Reversal and renaming by brute force."""

from itertools import permutations

from vdw.core.problem import SYMBOLS


def images(lengths, word, reverse=True):
    found = set()
    for order in permutations(range(len(lengths))):
        if all(lengths[new] == lengths[old] for old, new in enumerate(order)):
            renamed = word.translate({ord(SYMBOLS[old]): SYMBOLS[new] for old, new in enumerate(order)})
            found |= {renamed, renamed[::-1]} if reverse else {renamed}
    return found
