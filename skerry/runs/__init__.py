"""What users call, and a run from its options to its saved answer: see `run.py`."""
