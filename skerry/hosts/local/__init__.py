"""Islands in worker processes on this machine."""
