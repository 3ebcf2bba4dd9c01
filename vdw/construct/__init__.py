"""Lower bounds by algebra: residue colorings, blocks, their combinations, and recipes that stand for them."""
