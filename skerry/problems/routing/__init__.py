"""Vehicle routing from several depots, with time windows."""
