"""The tunnels, and the breadth-first search for long colorings that uses them."""
