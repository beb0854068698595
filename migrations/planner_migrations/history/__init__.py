"""Revisions of the run history."""
