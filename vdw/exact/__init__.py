"""Exact answers from the exhaustive solver: one n, the number itself, and unavoidable patterns."""
