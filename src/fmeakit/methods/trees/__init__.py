"""Fault trees: the net read as gates, and solved exactly (GOST R 27.303 annex D)."""
