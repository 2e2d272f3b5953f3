"""Action Priority of the AIAG & VDA FMEA Handbook (2019), for design and process FMEA."""

from bisect import bisect_right
from typing import Literal, cast

Priority = Literal["H", "M", "L"]

# Each band is named by its lowest rating.
_S_BANDS = (1, 2, 4, 7, 9)
_O_BANDS = (1, 2, 4, 6, 8)
_D_BANDS = (1, 2, 5, 7)

# A line for each S band, a word for each O band, a letter for each D band; all rising.
_TABLE = (
    ("LLLL", "LLLL", "LLLL", "LLLL", "LLLL"),
    ("LLLL", "LLLL", "LLLL", "LLLL", "LLMM"),
    ("LLLL", "LLLL", "LLLM", "LMMM", "MMHH"),
    ("LLLL", "LLMM", "MMMH", "MHHH", "HHHH"),
    ("LLLL", "LLMH", "MHHH", "HHHH", "HHHH"),
)


def action_priority(s: float, o: float, d: float) -> Priority | None:
    """Look the priority up. The table has only whole ratings from 1 to 10; for others there is none."""
    if not all(rating in range(1, 11) for rating in (s, o, d)):
        return None
    letters = _TABLE[bisect_right(_S_BANDS, s) - 1][bisect_right(_O_BANDS, o) - 1]
    return cast(Priority, letters[bisect_right(_D_BANDS, d) - 1])
