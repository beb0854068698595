"""Local servers for development and tests. Not part of the wheel."""
