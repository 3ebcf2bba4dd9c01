"""All that a certified verdict rests on. It takes hints from the searches, and trusts none of them.

Read it in this order: coloring, question, formula, propagation, tree, cover, claims.
"""
