"""What is published, what is ours, and what follows from those."""
