"""Local search in a skeleton, where all colors but the longest keep to a few residues."""
