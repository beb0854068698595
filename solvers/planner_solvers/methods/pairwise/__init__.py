"""The method for a truckload tender, where every lane runs straight from an origin to a destination."""
