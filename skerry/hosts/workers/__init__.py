"""A worker process, whichever host has started it, and what keeps it alive through users' faults."""
