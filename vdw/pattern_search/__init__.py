"""The exact search over start patterns, its verdict, and its audit."""
