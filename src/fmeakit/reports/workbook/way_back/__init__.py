"""Workbooks that fmeakit wrote: reading them exactly, and bringing their edits back into a study."""

STAMP_SHEET = "fmeakit"
