"""Evidence from contents: columns of small whole numbers that multiply to another column."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from math import prod
from typing import NamedTuple

from fmeakit.model.record import Number

Numbers = Sequence[Number | None]

# More columns than this would make the search slow, and a chance product likely.
_MOST_FACTORS = 16
_ROWS_TRIED = 40


class Product(NamedTuple):
    factors: tuple[int, ...]
    result: int
    hits: int
    share: float


def is_small(numbers: Numbers) -> bool:
    present = [number for number in numbers if number]
    return bool(present) and sum(number in range(1, 11) for number in present) >= 0.7 * len(present)


def agreement(factors: Sequence[Numbers], result: Numbers) -> tuple[int, int]:
    """In how many rows the product holds, and in how many it could be tried."""
    rows = [row for row in zip(result, *factors, strict=True) if all(row)]
    return sum(abs(row[0] - prod(row[1:])) < 0.51 for row in rows), len(rows)


def find_products(factors: Mapping[int, Numbers], results: Mapping[int, Numbers]) -> Iterator[Product]:
    small = [index for index, numbers in factors.items() if is_small(numbers)][:_MOST_FACTORS]
    for triple in combinations(small, 3):
        columns = [factors[index][:_ROWS_TRIED] for index in triple]
        # With a column of ones, any product of two would pass for a product of three.
        if any(set(column) <= {1, None} for column in columns):
            continue
        for index, result in results.items():
            if index not in triple:
                hits, tried = agreement(columns, result[:_ROWS_TRIED])
                if hits and hits >= 0.6 * tried:
                    yield Product(triple, index, hits, hits / tried)
