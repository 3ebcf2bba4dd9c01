"""Options in, display out. The mathematics lives elsewhere and is imported only when a command runs."""
