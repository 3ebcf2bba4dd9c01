"""The released import path of `first_progression`."""

from vdw.colorings.progressions import CheckStopped, Progression, first_progression, require_good

__all__ = ["CheckStopped", "Progression", "first_progression", "require_good"]
