"""Weighted local search for long good colorings."""
