"""Joining windows that differ in one cell, so that a free cell does not double the work."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vdw.core.coloring import Cells
from vdw.core.control import Stop


def merged_windows(windows: Cells, colors: int, stop: Stop) -> NDArray[Any]:
    """Rows of color masks that stand for exactly these windows. `stop` only cuts the merging short."""
    mask_type = np.min_scalar_type(1 << colors - 1)
    masks: NDArray[Any] = np.left_shift(mask_type.type(1), windows, dtype=mask_type)
    weights = np.random.default_rng(0).bit_generator.random_raw(int(masks.shape[1]))
    hashes = masks.astype(np.uint64) @ weights
    for cell, weight in enumerate(weights):
        if stop or len(masks) < 2:
            break
        without = hashes - masks[:, cell] * weight
        if np.diff(np.sort(without)).all():
            continue
        order = np.argsort(without, kind="stable")
        masks = masks[order]
        # The hash only brings equal rows together. What merges is decided by comparing them.
        differs = masks[1:] != masks[:-1]
        differs[:, cell] = False
        firsts = np.flatnonzero(np.append(True, differs.any(axis=1)))
        joined = np.bitwise_or.reduceat(masks[:, cell], firsts)
        masks = masks[firsts]
        masks[:, cell] = joined
        hashes = without[order[firsts]] + joined * weight
    return masks
