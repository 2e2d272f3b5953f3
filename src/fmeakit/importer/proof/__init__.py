"""The sixth stage of import: reading figures, and testing them against what the file says of itself."""
