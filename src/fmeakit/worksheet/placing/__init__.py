"""Putting the cells of rows on records."""
