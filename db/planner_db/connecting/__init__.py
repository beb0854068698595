"""What the stores share: schema versions, SQL connections and their errors."""
