"""Lower bounds by algebra: residue colorings, their combinations, and recipes that stand for them."""
