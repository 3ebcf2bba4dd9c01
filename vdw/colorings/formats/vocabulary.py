"""The words that the reader knows, in lower case. A noun stands for its plural too."""

# Cells.
BOOLEANS = ("false", "true")
COLOR_NAMES = (
    *("red", "blue", "green", "yellow", "black", "white", "orange", "purple", "brown", "pink"),
    *("gray", "grey", "cyan", "magenta", "violet"),
)
NO_VALUE = ("na", "nan", "n/a", "none", "null", "nil", "inf", "#n/a", "#div/0!", "#value!", "#ref!", "#num!")

# In a label, these announce cells: "Solution 2: 0011", "class 1: 3 4", "best: 0011".
WHOLES = ("coloring", "colouring", "solution", "witness", "certificate", "partition", "model")
CLASSES = ("color", "colour", "class", "block", "part", "set")
OUTCOMES = ("best", "found", "result", "answer", "output", "sequence", "first", "second")

# These say what a number counts. On either side of it: "10 restarts", "restarts: 10".
QUANTITIES = (
    *("n", "length", "size", "cells", "colors", "colours", "solutions", "prime", "root", "mod", "modulo"),
    *("gap", "count", "score", "cost", "time", "elapsed", "seconds", "year", "version", "code", "status"),
    *("restart", "flip", "step", "iteration", "node", "decision", "conflict", "violation", "error"),
    *("progression", "ap", "variable", "clause", "thread", "core", "worker"),
)
# After it: "10 ms", "1 solution".
UNITS = (
    *("cell", "term", "integer", "number", "element", "digit", "point", "period", "word", "pattern"),
    *("s", "ms", "sec", "second", "min", "minute", "h", "hour", "day", "mb", "gb"),
    *("attempt", "tries", "run", "below"),
)
# Before a small one: "run 10", "k = 11".
ORDINALS = (
    *("run", "try", "attempt", "trial", "round", "test", "experiment", "example", "case", "seed", "out"),
    *("table", "figure", "theorem", "section", "appendix", "page", "no", "number", "sheet", "untitled"),
    *("k", "l", "p", "r", "t"),
)
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

# Text, although they lack the shape of a word, or are spelled with the letters of many colors.
ALWAYS_WORDS = frozenset(
    ("ok", "no", "vdw", "waerden", "sat", "cells", "length", "seconds", *WHOLES, *OUTCOMES)
)
