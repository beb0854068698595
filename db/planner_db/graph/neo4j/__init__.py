"""The graph store in Neo4j."""
