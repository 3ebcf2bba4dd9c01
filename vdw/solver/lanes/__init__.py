"""The exhaustive kernel. It works on 512 nodes of the tree at once, one in each bit ("lane") of a vector.

A plane is the vector that says in which lanes an atom is true. A row is one node, with a bit for each atom.
"""
