"""Reading and writing the text of one cell."""
