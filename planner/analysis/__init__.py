"""Everything that is worked out from a network in memory. Nothing here touches a store."""
