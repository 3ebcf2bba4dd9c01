"""The vocabulary that all parts share: problems, colorings, formulas, errors, stop signals and files."""
