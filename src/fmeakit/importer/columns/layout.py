"""Which field each column of a table was given."""

from dataclasses import dataclass, field
from functools import cached_property

from fmeakit.importer.tables.finding import CHAIN, Header
from fmeakit.model import Column, Doubt
from fmeakit.model.source import column_names


@dataclass
class Layout:
    """Every column that has a header or contents, and the field it was given."""

    columns: list[Column]
    headers: dict[str, Header]
    doubts: list[Doubt] = field(default_factory=list)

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
    def is_worksheet(self) -> bool:
        ratings = len(self.fields & {"s", "o", "d"})
        if "mode" in self.fields:
            chosen = any(column.by == "option" for column in self.columns)
            return bool(chosen or ratings or self.fields & {*CHAIN, "action", "rate"} or len(self.fields - {"id"}) > 2)
        return ratings >= 2 and bool(self.fields & CHAIN)
