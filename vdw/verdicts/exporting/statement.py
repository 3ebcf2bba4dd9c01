"""The folder's README.md: the claim, and the proof of each reduction that its formulas use."""

import re
from importlib.resources import files

from vdw import __version__
from vdw.verdicts.exporting.claim import Claim

_PASSAGE = re.compile(r"<!-- if (\w+) -->\n(.*?)<!-- end -->\n", re.DOTALL)


def shipped(name: str) -> str:
    return files("vdw.verdicts.exporting.folder").joinpath(name).read_text(encoding="utf-8")


def statement(claim: Claim) -> str:
    """Of the template's marked passages, only those that this claim needs."""
    needed = {claim.data["kind"], *(name for name, used in claim.reductions.items() if used)}
    needed |= {"solve"} if needed & {"sat", "unsat"} else set()
    needed |= {"refutation"} if claim.roots else set()
    text = _PASSAGE.sub(lambda passage: passage[2] * (passage[1] in needed), shipped("README.md.in"))
    lengths = ", ".join(map(str, claim.problem.lengths))
    return text.format(
        claim=claim.sentence, lengths=lengths, version=__version__, format=claim.data["format"]
    )
