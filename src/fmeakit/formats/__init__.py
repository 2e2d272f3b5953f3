"""Reading and writing files: studies, profiles and other people's worksheets."""
