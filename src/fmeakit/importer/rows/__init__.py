"""The fourth stage of import: from a table's lines to worksheet rows, and what stands around them."""
