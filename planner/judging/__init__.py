"""Looking at a plan. Files are named for their commands, and nothing here touches a store."""
