"""A table as it stands on the pages, before it becomes a grid."""

from dataclasses import dataclass, field

from fmeakit.importer.files.grid import Merge
from fmeakit.importer.files.pdf.shapes import Box, is_figure


@dataclass(eq=False)
class Cell:
    """A merged cell is one object in several places. `is_open` says that a page's edge cut through it.

    In a table without lines, `box` is where the text is, and `order` when it was drawn.
    """

    text: str = ""
    is_open: bool = False
    box: Box | None = None
    order: int = 0
    is_doubtful: bool = False


@dataclass(eq=False)
class Row:
    page: int
    box: Box
    cells: list[Cell]

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in dict.fromkeys(self.cells) if cell.text]

    @property
    def has_figures(self) -> bool:
        return any(map(is_figure, self.texts))


@dataclass(eq=False)
class Table:
    """`edges` are the lines around the columns, if it has such lines."""

    rows: list[Row]
    edges: list[float] = field(default_factory=list)
    heading: str = ""

    def laid_out(self) -> tuple[list[list[str]], list[Merge]]:
        places: dict[Cell, Merge] = {}
        for line, row in enumerate(self.rows):
            for column, cell in enumerate(row.cells):
                first = places.get(cell, (line, column))
                places[cell] = Merge(first[0], first[1], line, max(column, first[1]))
        texts = [[""] * len(row.cells) for row in self.rows]
        for cell, place in places.items():
            texts[place.top][place.left] = cell.text
        return texts, [place for cell, place in places.items() if cell.text and place[:2] != place[2:]]
