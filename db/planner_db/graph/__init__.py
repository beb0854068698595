"""The graph store: one contract, kept by Neo4j and by an embedded SQLite file."""
