"""What only the browser shows."""
