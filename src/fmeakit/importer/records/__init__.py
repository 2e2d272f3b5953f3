"""The last stage of import: rows become records, in bulk."""
