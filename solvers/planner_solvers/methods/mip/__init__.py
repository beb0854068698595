"""All scenarios in one mixed-integer program, in SCIP: a second engine to check the others by."""
