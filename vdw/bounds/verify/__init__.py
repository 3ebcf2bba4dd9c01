"""Reading and checking whatever file a user has, be it a coloring or a recipe: `vdw verify`."""
