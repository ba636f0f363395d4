"""What more workers are worth, on the simulated backend."""
