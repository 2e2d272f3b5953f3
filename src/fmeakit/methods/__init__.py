"""Pure calculations, one file for each method."""
