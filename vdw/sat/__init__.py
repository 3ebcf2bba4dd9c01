"""Parallel SAT solving on PySAT: any formula, a second opinion on the kernel, and proofs."""
