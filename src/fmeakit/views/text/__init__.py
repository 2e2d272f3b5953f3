"""Results put into words and plain tables, for the terminal and the reports."""
