"""Reading, writing, drawing and quickly checking colorings."""
