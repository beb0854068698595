"""Revisions of the embedded graph store."""
