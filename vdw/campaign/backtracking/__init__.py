"""`vdw.backtrack`: a user's own search tree on the campaign loop, after the dissertation's BkFr."""
