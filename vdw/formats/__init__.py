"""Reading and writing colorings."""
