"""The fifth stage of import: the scale of each rating."""
