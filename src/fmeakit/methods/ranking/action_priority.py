"""Action Priority of the AIAG & VDA FMEA Handbook (2019), for design, process and MSR."""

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


# For each band of S, the bands of frequency, each with a letter for monitoring 1 to 10.
_L, _H = "L" * 10, "H" * 10
_MSR = {
    1: {1: _L},
    2: {1: _L, 5: "LLLLLLMMMM", 7: _H},
    4: {1: _L, 2: "LLLLLLMMMM", 5: "MMMMMHHHHH", 7: _H},
    7: {1: _L, 2: "LLLLLLMMMM", 3: "LLLLLLMMHH", 4: "LLLMMMHHHH", 5: "MMMMHHHHHH", 6: _H},
    9: {1: _L, 2: "LHHHHHHHHH", 4: _H},
    10: {1: _L, 2: "LLLMMMMMMM", 3: "LMMHHHHHHH", 4: "MHHHHHHHHH", 5: _H},
}


def action_priority_msr(s: float, f: float, m: float, mitigated_s: float | None = None) -> Priority | None:
    """The priority in FMEA-MSR. Monitoring of 1 always responds, so the mitigated effect's severity counts."""
    s = mitigated_s if m == 1 and mitigated_s is not None else s
    if not all(rating in range(1, 11) for rating in (s, f, m)):
        return None
    by_frequency = _MSR[max(band for band in _MSR if band <= s)]
    return cast(Priority, by_frequency[max(band for band in by_frequency if band <= f)][int(m) - 1])
