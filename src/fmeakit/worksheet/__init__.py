"""The study as rows, and rows as a study: what a cell means, however it comes in."""
