"""Web pages and a read-only JSON API."""
