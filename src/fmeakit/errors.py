"""The errors that fmeakit raises on purpose. Their text is meant for the user."""


class FmeaError(Exception):
    """The input or the call was refused. The message names the cause and the remedy."""


class EditError(FmeaError):
    """An edit would have made the study invalid, and the study was left as it was."""
