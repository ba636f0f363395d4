"""How a problem and users' modules reach the workers."""
