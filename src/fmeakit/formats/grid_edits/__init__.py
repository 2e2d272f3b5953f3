"""From what is typed in a grid to the edits of its study. Only the records near the edited rows are read."""
