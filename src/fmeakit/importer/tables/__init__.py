"""The second stage of import: the tables in a grid, and what their headers say."""
