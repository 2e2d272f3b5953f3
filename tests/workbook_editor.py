"""Edits an exported workbook as a person would in a spreadsheet, through an independent library."""

import openpyxl

import fmeakit
from fmeakit.model import apply


class Editor:
    """Rows are counted from 0, the first below the titles. Columns go by their titles."""

    def __init__(self, study, path, **options):
        fmeakit.report(study, path, contents="worksheet", **options)
        self.study, self.path, self.book = study, path, openpyxl.load_workbook(path)
        self.sheet = self.book.worksheets[0]
        self.top = next(row[0].row for row in self.sheet.rows if row[-1].value == "fk:rows") + 1
        self.columns = {
            cell.value or self.sheet.cell(self.top - 2, cell.column).value: cell.column
            for cell in reversed(self.sheet[self.top - 1])
        }

    def cell(self, row, title):
        return self.sheet.cell(self.top + row, self.columns[title])

    def set(self, row, **values):
        for title, value in values.items():
            self.cell(row, title.replace("_", " ")).value = value
        return self

    def unmerge(self, fill=True):
        for area in [area for area in self.sheet.merged_cells.ranges if area.min_row >= self.top]:
            self.sheet.unmerge_cells(area.coord)
            for row in range(area.min_row, area.max_row + 1) if fill else ():
                self.sheet.cell(row, area.min_col).value = self.sheet.cell(area.min_row, area.min_col).value
        return self

    def arrange(self, *order):
        """Put the rows in a new order. One left out is deleted, one named twice is copied, and None is a blank row."""
        self.unmerge()
        rows = list(self.sheet.iter_rows(min_row=self.top, values_only=True))
        self.sheet.delete_rows(self.top, len(rows))
        for line, source in enumerate(order, self.top):
            for column, value in enumerate(() if source is None else rows[source], 1):
                self.sheet.cell(line, column).value = value
        return self

    def changes(self, **options):
        self.book.save(self.path)
        return fmeakit.changes_in(self.path, self.study, **options)

    def bring_back(self, **options):
        update = self.changes(**options)
        apply(self.study, update.edits)
        return update
