"""Stored studies: their history, editing, members and approval."""
