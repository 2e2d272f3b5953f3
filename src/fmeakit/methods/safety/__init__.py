"""FMEDA, and the integrity levels that it shows."""
