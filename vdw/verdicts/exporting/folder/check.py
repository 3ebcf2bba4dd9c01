"""Write the formulas of this folder's claim, and check its proof. README.md has the mathematics.

Colors are 0-9a-z, a dot is an open cell, and cells count from 0. It is one file, so that `python3 -I` runs
nothing of the folder but what you read here.
"""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, groupby, islice, permutations, product
from pathlib import Path
from typing import Any, NamedTuple

FORMAT = 1
HALVE = -1  # in place of a cell to split on
SYMBOLS = "0123456789abcdefghijklmnopqrstuvwxyz"


def require(condition: object, failure: str) -> None:
    if not condition:
        raise ValueError(failure)


class Leader(NamedTuple):
    """Cell `place` of a window leads a coloring whose `slack` other cells lie on either side of it."""

    order: str  # of the colors in the dictionary
    size: int  # of a word
    rim: int  # the cells at each end that are no places
    place: int
    slack: int


class Part(NamedTuple):
    """The solutions are the good colorings that complete `cells`, and meet the other fields."""

    lengths: dict[str, int]  # of each color
    cells: str
    palindrome: bool = False
    avoid: tuple[str, ...] = ()  # words that do not occur, unless they reach into `rim` cells at an end
    rim: int = 0
    merged: int = 0  # if not 0, the color of length 2 stands for so many
    sparse_half: bool = False
    leader: Leader | None = None

    def name(self) -> str:
        used = {field: value for field, value in self._asdict().items() if value}
        return hashlib.sha256(json.dumps(used).encode()).hexdigest()[:16]


# The formulas


def progressions(n: int, length: int) -> Iterator[slice]:
    for gap in range(1, n) if length > 1 else [1]:
        for first in range(n - (length - 1) * gap):
            yield slice(first, first + length * gap, gap)


def has(part: Part, cell: int, color: str) -> int:
    """The literal that says that the cell has the color."""
    colors = list(part.lengths)
    cell = min(cell, len(part.cells) - 1 - cell) if part.palindrome else cell
    if len(colors) == 2:
        return cell + 1 if color == colors[1] else -cell - 1
    return cell * len(colors) + colors.index(color) + 1


def clauses(part: Part) -> Iterator[list[int]]:
    n = len(part.cells)
    lacks = {color: [-has(part, cell, color) for cell in range(n)] for color in part.lengths}
    for cell, given in enumerate(part.cells):
        yield [-lacks[color][cell] for color in lacks if given in (".", color)]
        yield from ([lacks[one][cell], lacks[other][cell]] for one, other in combinations(lacks, 2))
    for color, length in part.lengths.items():
        if length == 2 and part.merged:
            yield from counter(part, lacks[color])
        else:
            yield from (lacks[color][cells] for cells in progressions(n, length))
    for word in part.avoid:
        for first in range(part.rim, n - part.rim - len(word) + 1):
            yield [lacks[color][first + at] for at, color in enumerate(word)]
    if part.leader:
        for start in earlier_starts(part, part.leader):
            for place, way in product(range(part.leader.rim, n - part.leader.rim), (1, -1)):
                yield [lacks[color][place + way * offset(i)] for i, color in enumerate(start) if color != "."]


def offset(i: int) -> int:
    """Words are read outward: 0, +1, -1, +2, ..."""
    return (i + 1) // 2 if i % 2 else -(i // 2)


def earlier_starts(part: Part, leader: Leader) -> Iterator[str]:
    """What no place reads, given the leader's word up to its first open cell. Any 120 renamings will do."""
    word = "".join(part.cells[leader.place + offset(i)] for i in range(leader.size)).partition(".")[0]
    lengths = dict.fromkeys(part.lengths.values())
    classes = ["".join(color for color in part.lengths if part.lengths[color] == each) for each in lengths]
    for names in islice(product(*(islice(permutations(each), 120) for each in classes)), 120):
        renaming = str.maketrans("".join(classes), "".join(map("".join, names)))
        for i, color in enumerate(word):
            for earlier in leader.order[: leader.order.index(color)]:
                yield (word[:i].replace(leader.order[-1], ".") + earlier).translate(renaming)


def counter(part: Part, lacks: list[int]) -> Iterator[list[int]]:
    """A new variable at_least(i, k) says that k or more of the first i cells have the merged color."""
    n, j = len(lacks), part.merged

    def at_least(i: int, k: int) -> int:
        return n * len(part.lengths) + i * (j + 2) + k + 1

    for i in range(n):
        yield [at_least(i, 0)]
        for k in range(1, j + 2):
            yield [-at_least(i, k), at_least(i + 1, k)]
            yield [-at_least(i, k - 1), lacks[i], at_least(i + 1, k)]
    yield [-at_least(n, j + 1)]
    if part.sparse_half:
        yield [-at_least(n // 2, j // 2 + 1)]


def formula(part: Part) -> bytes:
    """In DIMACS, without repeated literals or clauses that always hold."""
    kept = [sorted(set(each)) for each in clauses(part) if not any(-literal in each for literal in each)]
    variables = max((abs(literal) for clause in kept for literal in clause), default=1)
    lines = "".join(" ".join(map(str, clause)) + " 0\n" for clause in kept)
    return f"p cnf {variables} {len(kept)}\n{lines}".encode()


# The cover


def reduced(part: Part, merge: bool = False, sparse_half: bool = False, leader: Any = None) -> Part:
    """Merged colors, the sparse half and the leader: a part that has a solution if the given one has."""
    twos = [color for color, length in part.lengths.items() if length == 2]
    require(not merge or (twos and not part.avoid), "these colors cannot be merged")
    require(not sparse_half or (merge and not part.cells.strip(".")), "there need be no sparse half")
    require(
        not leader or (part == Part(part.lengths, "." * len(part.cells)) and not sparse_half), "no leader"
    )
    if merge:
        lengths = {color: length for color, length in part.lengths.items() if color not in twos[1:]}
        cells = "".join(twos[0] if color in twos else color for color in part.cells)
        part = part._replace(lengths=lengths, cells=cells, merged=len(twos), sparse_half=sparse_half)
    if leader:
        width = 2 * leader["rim"] + 1
        fits = sorted(leader["order"]) == sorted(part.lengths) and 0 < leader["size"] <= width <= len(
            part.cells
        )
        require(fits, "the leader does not fit")
        whole = Leader(**leader, place=leader["rim"], slack=len(part.cells) - width)
        part = part._replace(cells="." * width, leader=whole)
    return part


def halves(part: Part, leader: Leader) -> list[Part]:
    """At most `few` cells of the slack lie on the left of the window, or more do."""
    require(leader.slack > 0, f"part {part.name()} has no halves")
    few = leader.slack // 2
    left = leader._replace(slack=few)
    right = leader._replace(place=leader.place + few + 1, slack=leader.slack - few - 1)
    return [
        part._replace(cells=part.cells + "." * (leader.slack - few), leader=left),
        part._replace(cells="." * (few + 1) + part.cells, leader=right),
    ]


def first_image(part: Part) -> Part:
    """The part or its reversal, with the colors of each length named in the order of their first use."""
    if part.leader:
        return part
    images = [part.cells]
    if not part.sparse_half and {word[::-1] for word in part.avoid} == set(part.avoid):
        images.append(part.cells[::-1])
    for length in sorted(set(part.lengths.values())):
        names = "".join(color for color in part.lengths if part.lengths[color] == length)
        swaps = [str.maketrans(one + other, other + one) for one, other in combinations(names, 2)]
        if all(word.translate(swap) in part.avoid for word in part.avoid for swap in swaps):
            for at, cells in enumerate(images):
                by_first_use = "".join(sorted(names, key=(cells + names).index))
                images[at] = cells.translate(str.maketrans(by_first_use, names))
    return part._replace(cells=min(images))


def children(part: Part, split: list[int]) -> list[Part]:
    """If the part has a solution, one of these has: the cells of `split` take every color."""
    if part.leader and split == [HALVE]:
        return halves(part, part.leader)
    choices = [
        list(part.lengths) if at in split and cell == "." else cell for at, cell in enumerate(part.cells)
    ]
    images = [first_image(part._replace(cells="".join(cells))) for cells in product(*choices)]
    require(images[0].cells.count(".") < part.cells.count("."), f"part {part.name()} is not split")
    return list({image.cells: image for image in images}.values())


def leaves(part: Part, splits: dict[str, list[int]]) -> Iterator[Part]:
    if part.name() not in splits:
        yield part
        return
    for child in children(part, splits[part.name()]):
        yield from leaves(child, splits)


# The claim


def require_solution(part: Part, coloring: str) -> None:
    n = len(part.cells)
    require(len(coloring) == n and set(coloring) <= set(part.lengths), f"no coloring of {n} cells is given")
    for color, length in part.lengths.items():
        found = (coloring[cells] for cells in progressions(n, length))
        require(color * length not in found, f"the coloring has a progression of color {color}")
    require(all(part.cells[at] in (".", coloring[at]) for at in range(n)), "the coloring lacks a given cell")
    require(not part.palindrome or coloring == coloring[::-1], "the coloring is no palindrome")
    zone = coloring[part.rim : max(n - part.rim, 0)]
    require(not any(word in zone for word in part.avoid), "the coloring holds a forbidden word")


def theorem(claim: dict[str, Any], colorings: list[str]) -> tuple[str, list[Part]]:
    """Check the colorings. The sentence then holds if none of the parts has a solution."""
    require(claim["format"] == FORMAT, f"this script reads format {FORMAT} only")
    sizes, kind = claim["lengths"], claim["kind"]
    require(sizes and min(sizes) > 0, "the lengths must be positive")
    lengths = {SYMBOLS[color]: length for color, length in enumerate(sizes)}
    runs = [[str(length) for length in run] for _, run in groupby(sizes)]
    listed = ",".join(f"2^{len(run)}" if run[:3] == ["2"] * 3 else ",".join(run) for run in runs)
    problem = f"W({len(sizes)},{sizes[0]})" if len(runs) == 1 else f"w({len(sizes)};{listed})"
    if kind == "number":
        require_solution(Part(lengths, "." * (claim["n"] - 1)), colorings[0])
        return f"{problem} = {len(colorings[0]) + 1}", [Part(lengths, "." * (len(colorings[0]) + 1))]
    if kind == "pair":
        even, odd = colorings
        require(len(even) % 2 == 0 and (len(odd) % 2 or not odd), "the palindromes are not even and odd")
        for coloring in colorings:
            require_solution(Part(lengths, "." * len(coloring), True), coloring)
        low, high = sorted([len(even) + 2, len(odd) + 2 if odd else 1])
        parts = [Part(lengths, "." * n, True) for n in (low, high)]
        return f"The palindromic pair of {problem} is ({low - 1}, {high - 1})", parts
    part = Part(lengths, claim["start"], claim["palindrome"], tuple(claim["avoid"]), claim["rim"])
    require(
        set(part.cells) <= {".", *lengths} and part.rim >= 0 and all(part.avoid), "the claim is malformed"
    )
    n = len(part.cells)
    what = f"good {'palindrome' if part.palindrome else 'coloring'} of {n:,} cell{'s' * (n != 1)}"
    what += f' of the form "{part.cells}"' if part.cells.strip(".") else ""
    what += f" without {' or '.join(part.avoid)} in the central {n - 2 * part.rim}" if part.avoid else ""
    if kind == "sat":
        require_solution(part, colorings[0])
        return f"For {problem}, there is a {what}", []
    require(kind == "unsat", "the claim is of an unknown kind")
    return f"For {problem}, there is no {what}", [part]


# The check


def is_sealed(proof: Path, dimacs: bytes) -> bool:
    """A proof begins with the checksum of its formula and itself: drat-trim overlooks some damage."""
    with proof.open("rb") as stream:
        seal, digest = stream.readline(), hashlib.sha256(dimacs)
        for block in iter(lambda: stream.read(2**20), b""):
            digest.update(block)
    return seal == f"c {digest.hexdigest()}\n".encode()


def read(folder: Path) -> tuple[str, list[tuple[Part, Path]]]:
    """The claim, and each part that must be refuted, with the path of its formula."""
    colorings = (folder / "coloring.txt").read_text().splitlines()
    sentence, roots = theorem(json.loads((folder / "claim.json").read_text()), colorings)
    heading = (folder / "README.md").read_text().partition("\n")[0]
    require(heading == f"# {sentence}", f"README.md does not state the claim of claim.json: {sentence}")
    require((folder / "cover.json").exists(), "cover.json is missing: the export is not finished")
    cover = json.loads((folder / "cover.json").read_text())
    parts = (part for root in roots for part in leaves(reduced(root, **cover["reductions"]), cover["splits"]))
    return sentence, [(part, folder / f"parts/{part.name()}.cnf") for part in parts]


def check(folder: Path, drat_trim: str, jobs: int) -> str:
    sentence, parts = read(folder)
    for part, cnf in parts:
        dimacs, proof = formula(part), cnf.with_suffix(".drat")
        require(cnf.read_bytes() == dimacs, f"{cnf} is not the formula of its part")
        require(is_sealed(proof, dimacs), f"{proof} is damaged, or belongs to another formula")

    def refute(cnf: Path) -> None:
        proof = cnf.with_suffix(".drat")
        done = subprocess.run([drat_trim, cnf, proof], stdin=subprocess.DEVNULL, capture_output=True)
        # The status alone will not do: drat-trim also ends with 0 when it runs out of time or memory.
        verified = done.returncode == 0 and b"s VERIFIED" in done.stdout.splitlines()
        require(verified, f"drat-trim does not accept {proof}")

    with ThreadPoolExecutor(jobs) as pool:
        for count, _ in enumerate(pool.map(refute, [cnf for _, cnf in parts]), 1):
            print(f"part {count} of {len(parts)} is refuted", flush=True)
    return sentence


def write_formulas(folder: Path) -> None:
    for part, cnf in read(folder)[1]:
        cnf.write_bytes(formula(part))


def main(folder: Path, program: str = "", jobs: str = "") -> None:
    require(program, "usage: sh check.sh PATH_TO_DRAT_TRIM [JOBS]")
    require(not jobs or (jobs.isdecimal() and int(jobs)), f"{jobs} is not a number of jobs")
    drat_trim = shutil.which(Path(program).absolute()) or shutil.which(program)
    require(drat_trim, f"{program} is not a program")
    print("VERIFIED:", check(folder, str(drat_trim), int(jobs or os.cpu_count() or 1)))


if __name__ == "__main__":
    try:
        here = Path(__file__).resolve().parent
        if sys.argv[1:] == ["--write-formulas"]:
            write_formulas(here)
        else:
            main(here, *sys.argv[1:])
    except (Exception, KeyboardInterrupt) as error:
        sys.exit(f"FAILED: {error if isinstance(error, (OSError, ValueError)) else repr(error)}")
