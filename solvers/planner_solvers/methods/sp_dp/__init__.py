"""The dynamic program on a decomposition tree."""
