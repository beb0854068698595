"""Series-parallel structure: what can be dropped, the tree, or the obstacle."""
