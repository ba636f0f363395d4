"""The mathematics alone: each family's data, value, rules and bounds."""
