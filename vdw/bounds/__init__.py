"""The longest coloring by any means: `vdw lowerbound`."""
