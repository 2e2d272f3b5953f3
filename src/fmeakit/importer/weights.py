"""How much each kind of evidence counts. A reading starts with its header's score, which each weight multiplies."""

from collections.abc import Iterable
from enum import Enum
from math import prod

# A reading is taken from here up.
ENOUGH = 0.33
# A rival with this share of the winner's score makes a close call, which is put to the user.
CLOSE = 0.9
# The share of rows in which a product, a sum or a match must hold to bear a reading out.
MOST_ROWS = 0.6
# Fewer rows than this show no pattern.
FEWEST_ROWS = 3


class Evidence(Enum):
    """What a column's cells say of a reading that its header offers, with the weight of that."""

    WRONG_KIND = "the cells are of another kind", 0.0
    RATINGS = "small numbers, as ratings are", 1.3
    GRADES = "words or classes of a scale", 1.1
    SHORT_WORDS = "short words that no scale knows", 0.5
    FRACTIONS = "fractions, as chances are", 0.5
    SERIAL = "1, 2, 3 and so on, as rows are numbered", 0.25
    SECOND_SEVERITY = "ratings under a header that names more than severity", 1.5
    CODES = "codes, not wording", 0.7
    EMPTY = "nothing, in a table that has rows", 0.4
    CATEGORIES = "a few words over and over, as in a list to choose from", 0.35


def weighed(score: float, evidence: Iterable[Evidence]) -> float:
    return score * prod(float(each.value[1]) for each in evidence)
