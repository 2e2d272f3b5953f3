"""What one study takes from others: merging, foundations, a design FMEA, and wording."""
