"""Start patterns: their symmetry and growth, the claim that they cover everything, and their files."""
