"""From a network, through its networkx graph, to the solvers' instance."""
