"""Who a caller is, and how people come to have accounts."""
