"""Compute, bound and check van der Waerden numbers.

Names are imported on first use, so that the command line starts without numpy or numba.
"""

from importlib import import_module
from typing import Any

__version__ = "0.4.0"

# Each public name with its module, and its name there if that differs.
_HOMES = {
    "CheckFailed": "core.errors",
    "InputError": "core.errors",
    "VdwError": "core.errors",
    "Problem": "core.problem",
    "Control": "core.control",
    "Progress": "core.control",
    "Stop": "core.control",
    "first_progression": "colorings.progressions",
    "verify_file": "bounds.verify.check_file",
    "read_coloring": "bounds.verify.read_file",
    "write_certificate": "colorings.formats.certificate",
    "known_record": "tables.known:lookup",
    "our_record": "tables.known",
    "Formula": "core.cnf",
    "lowerbound": "bounds.lowerbound",
    "Mirror": "tunnels.tunnel",
    "Patterns": "tunnels.tunnel",
    "Spread": "tunnels.tunnel",
    "mine": "tunnels.mine",
    "best_construction": "construct.best",
    "write_recipe": "construct.recipe_file",
    "Setup": "exact.runner",
    "solve": "exact.solve",
    "refute": "exact.solve",
    "number": "exact.number",
    "start_from": "exact.start",
    "table": "verdicts.family",
    "unavoidable": "exact.unavoidable",
    "make_patterns": "preprocess.build:preprocess",
    "read_patterns": "preprocess.pattern_file",
    "write_patterns": "preprocess.pattern_file",
    "estimate": "pattern_search.estimate",
    "estimate_problem": "pattern_search.routes",
    "search_patterns": "pattern_search.search_patterns:search",
    "status": "verdicts.status",
    "merge": "verdicts.merge",
    "certify": "verdicts.certifying.certify",
    "export": "verdicts.exporting.export",
    "audit": "pattern_search.audit",
    "open_workers": "campaign.workers.opening",
    "backtrack": "campaign.backtracking.backtrack",
    "SatSettings": "sat.settings",
    "solve_dimacs": "sat.solving:solve_file",
    "Design": "hdl.design",
    "emit_design": "hdl.toolchain.emit",
    "check_design": "hdl.toolchain.check",
    "build_design": "hdl.toolchain.build",
    "simulated_board": "hdl.toolchain.terminal",
    "probe_board": "hdl.host.probe",
    "search_on_boards": "hdl.host.search_on_boards",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'vdw' has no attribute {name!r}")
    module, _, original = _HOMES[name].partition(":")
    return getattr(import_module(f"vdw.{module}"), original or name)


def __dir__() -> list[str]:
    return __all__
