"""The state of giving fields to the columns of one table."""

from dataclasses import dataclass, field

from fmeakit.importer.columns.candidate import Candidate
from fmeakit.model import Doubt


@dataclass
class Assignment:
    all: list[Candidate]
    chosen: dict[str, int | None]
    header_line: int
    doubts: list[Doubt] = field(default_factory=list)
    splits: dict[int, str] = field(default_factory=dict)

    def holder(self, name: str) -> Candidate | None:
        return next((each for each in self.all if each.holds == name), None)

    def is_open(self, name: str) -> bool:
        """Whether a field still wants a column."""
        return name not in self.chosen and self.holder(name) is None

    def doubt(self, kind: str, name: str, **details: str) -> None:
        self.doubts.append(Doubt(kind=kind, field=name, line=self.header_line, details=details))
