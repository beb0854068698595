"""The graph store that needs no server."""
