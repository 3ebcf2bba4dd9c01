"""A search kernel for thousands of cells: one node at a time, one newly colored cell at a time."""
