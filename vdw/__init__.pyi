"""What type checkers see of the names that __init__.py imports lazily."""

from vdw.bounds.lowerbound import lowerbound
from vdw.bounds.verify.check_file import verify_file
from vdw.bounds.verify.read_file import read_coloring
from vdw.campaign.backtracking.backtrack import backtrack
from vdw.campaign.workers.opening import open_workers
from vdw.colorings.formats.certificate import write_certificate
from vdw.colorings.progressions import first_progression
from vdw.construct.best import best_construction
from vdw.construct.recipe_file import write_recipe
from vdw.core.cnf import Formula
from vdw.core.control import Control, Progress, Stop
from vdw.core.errors import CheckFailed, InputError, VdwError
from vdw.core.problem import Problem
from vdw.exact.number import number
from vdw.exact.runner import Setup
from vdw.exact.solve import refute, solve
from vdw.exact.start import start_from
from vdw.exact.unavoidable import unavoidable
from vdw.hdl.design import Design
from vdw.hdl.host.probe import probe_board
from vdw.hdl.host.search_on_boards import search_on_boards
from vdw.hdl.toolchain.build import build_design
from vdw.hdl.toolchain.check import check_design
from vdw.hdl.toolchain.emit import emit_design
from vdw.hdl.toolchain.terminal import simulated_board
from vdw.pattern_search.audit import audit
from vdw.pattern_search.estimate import estimate
from vdw.pattern_search.routes import estimate_problem
from vdw.pattern_search.search_patterns import search as search_patterns
from vdw.preprocess.build import preprocess as make_patterns
from vdw.preprocess.pattern_file import read_patterns, write_patterns
from vdw.sat.settings import SatSettings
from vdw.sat.solving import solve_file as solve_dimacs
from vdw.tables.known import lookup as known_record
from vdw.tables.known import our_record
from vdw.tunnels.mine import mine
from vdw.tunnels.tunnel import Mirror, Patterns, Spread
from vdw.verdicts.certifying.certify import certify
from vdw.verdicts.exporting.export import export
from vdw.verdicts.family import table
from vdw.verdicts.merge import merge
from vdw.verdicts.status import status

__version__: str
__all__ = [
    "CheckFailed",
    "Control",
    "Design",
    "Formula",
    "InputError",
    "Mirror",
    "Patterns",
    "Problem",
    "Progress",
    "SatSettings",
    "Setup",
    "Spread",
    "Stop",
    "VdwError",
    "audit",
    "backtrack",
    "best_construction",
    "build_design",
    "certify",
    "check_design",
    "emit_design",
    "estimate",
    "estimate_problem",
    "export",
    "first_progression",
    "known_record",
    "lowerbound",
    "make_patterns",
    "merge",
    "mine",
    "number",
    "open_workers",
    "our_record",
    "probe_board",
    "read_coloring",
    "read_patterns",
    "refute",
    "search_on_boards",
    "search_patterns",
    "simulated_board",
    "solve",
    "solve_dimacs",
    "start_from",
    "status",
    "table",
    "unavoidable",
    "verify_file",
    "write_certificate",
    "write_patterns",
    "write_recipe",
]
