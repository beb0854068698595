"""The labels of the dynamic program on a decomposition tree."""
