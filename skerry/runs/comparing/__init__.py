"""Configurations against instances and seeds, with equal budgets."""
