"""Ranking by ratings, and the decision to act."""
