"""Mend the Verilog that GHDL 2 writes: `python3 repair_verilog.py SOURCE TARGET`.

GHDL 2 writes a constant of more than 32 bits as a quoted string, which Verilog reads as ASCII text without
complaint. This file is copied beside the emitted VHDL, so it uses the standard library only.
"""

import re
import sys
from pathlib import Path

_QUOTED_BITS = re.compile(r'"([01XZxz]{33,})"')


def repair(verilog: str) -> str:
    return _QUOTED_BITS.sub(lambda match: f"{len(match[1])}'b{match[1]}", verilog)


if __name__ == "__main__":
    source, target = map(Path, sys.argv[1:])
    target.write_text(repair(source.read_text("latin-1")), "latin-1")
