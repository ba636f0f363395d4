"""The search under way: the islands, their coordinator and the run's record."""
