"""What is computed from a study for people and programs to read: results, tables and charts."""
