"""Which field each column of a table was given."""

from dataclasses import dataclass, field
from functools import cached_property

from fmeakit.importer.tables.finding import CHAIN, Header
from fmeakit.importer.tables.headers import SURE
from fmeakit.model import Column, Doubt
from fmeakit.model.source import column_names


@dataclass
class Layout:
    """Every column that has a header or contents, and the field it was given.

    `splits` are the columns that each hold the rate or share of one class of failure.
    """

    columns: list[Column]
    headers: dict[str, Header]
    doubts: list[Doubt] = field(default_factory=list)
    splits: dict[int, str] = field(default_factory=dict)

    def indexes(self, name: str) -> list[int]:
        return [column.index for column in self.columns if column.field == name]

    def title(self, name: str) -> str:
        """What to call a field's cell when it has to be kept as a custom field."""
        column = next((column for column in self.columns if column.field == name), None)
        return self.names[column.index] if column else name

    @cached_property
    def names(self) -> dict[int, str]:
        return column_names(self.columns)

    @cached_property
    def fields(self) -> set[str]:
        return {column.field for column in self.columns if column.field}

    @property
    def names_modes(self) -> bool:
        """Whether a header or the user says beyond doubt that there are failure modes."""
        is_chosen = any(column.field == "mode" and column.by == "option" for column in self.columns)
        return is_chosen or ("mode" in self.headers and self.headers["mode"].reading.scores.get("mode", 0) >= SURE)

    @property
    def is_control_plan(self) -> bool:
        return bool(self.fields & {"sample_size", "reaction"}) and not (self.names_modes or self.fields & {"rpn", "s"})

    @property
    def is_worksheet(self) -> bool:
        ratings = len(self.fields & {"s", "o", "d"})
        if self.is_control_plan:
            return False
        if "mode" in self.fields:
            chosen = any(column.by == "option" for column in self.columns)
            return bool(
                chosen
                or ratings
                or self.splits
                or self.fields & {*CHAIN, "action", "rate", "mode_rate"}
                or len(self.fields - {"id"}) > 2
            )
        return ratings >= 2 and bool(self.fields & CHAIN)
