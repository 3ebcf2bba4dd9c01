"""The import path of release 0.1 for `vdw.check.coloring`."""

from vdw.check.coloring import SMALL_CELLS, CheckStopped, Progression, first_progression, require_good

__all__ = ["SMALL_CELLS", "CheckStopped", "Progression", "first_progression", "require_good"]
