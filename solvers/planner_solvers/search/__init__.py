"""What every method works with: its limits, its best plan and bound so far, and the cuts it has learnt."""
