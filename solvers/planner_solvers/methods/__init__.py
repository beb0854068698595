"""One module or folder for each value of `--method`."""
