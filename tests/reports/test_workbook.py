import itertools

import openpyxl
import pytest
from helpers import convert, run_fmea, study_of
from workbook_editor import Editor

import fmeakit
from fmeakit.model import Ratings, Set, apply


def column(editor, path, title, count):
    sheet = openpyxl.load_workbook(path, data_only=True).worksheets[0]
    return [sheet.cell(editor.top + row, editor.columns[title]).value for row in range(count)]


@pytest.mark.parametrize("profile", ["aiag-vda", "aiag-vda-msr"])
def test_libreoffice_recalculates_our_figures(tmp_path, profile):
    """Saving through openpyxl drops the cached values, so LibreOffice has only the formulas to go by."""
    ratings = list(itertools.product(range(1, 11), repeat=3))
    study = study_of(*ratings, profile=profile)
    editor = Editor(study, tmp_path / "work.xlsx")
    priorities = {(row.s, row.o, row.d): row.ap for row in fmeakit.analyze(study).rows}
    expected = {"RPN": [s * o * d for s, o, d in ratings], "AP": [priorities[each] for each in ratings]}
    expected = {title: values for title, values in expected.items() if title == "AP" or profile == "aiag-vda"}
    assert {title: column(editor, editor.path, title, 1000) for title in expected} == expected
    editor.book.save(editor.path)
    assert set(column(editor, editor.path, "AP", 1000)) == {None}
    again = convert(editor.path, "xlsx")
    assert {title: column(editor, again, title, 1000) for title in expected} == expected


def test_the_formulas_follow_an_edit(tmp_path):
    study = study_of((8, 4, 5), (3, 2, 2), (3, 2, 2))
    apply(study, [Set("row0", "revised", Ratings(o=2))])
    editor = Editor(study, tmp_path / "work.xlsx")
    editor.set(1, S=10, O=8).set(2, D=None).set(0, **{"D′": None}).changes()
    again = convert(editor.path, "xlsx")
    assert column(editor, again, "RPN", 3) == [160, 160, None]
    assert column(editor, again, "AP", 3) == ["M", "H", None]
    assert column(editor, again, "RPN′", 3) == [80, None, None]


def test_the_sheet_is_set_up_for_work_and_print(tmp_path, csv_file):
    source = csv_file(f"Failure mode|Effect|S|Cause|O|D\nLeak|Fire|9|{'Worn seal ' * 30}|2|3\nLeak|Fire|9|Cut|2|3")
    editor = Editor(fmeakit.load(source), tmp_path / "work.xlsx")
    sheet, top = editor.sheet, editor.top
    assert sheet.freeze_panes == f"A{top}"
    assert sheet.auto_filter.ref == f"A{top - 1}:{sheet.cell(top + 1, sheet.max_column).coordinate}"
    assert all(area.max_row < top - 1 for area in sheet.merged_cells.ranges), "Excel does not sort merged cells"
    assert (sheet.page_setup.orientation, sheet.print_title_rows) == ("landscape", f"${top - 1}:${top - 1}")
    assert sheet.row_dimensions[top].height > 60
    lists = [each.formula1 for each in sheet.data_validations.dataValidation if editor.cell(5, "O").coordinate in each]
    assert lists == ['"1,2,3,4,5,6,7,8,9,10"']
    assert any(editor.cell(0, "RPN").coordinate in area for area in sheet.conditional_formatting)


def test_text_too_long_for_a_cell_is_reported_and_stays_whole_in_the_study(tmp_path):
    study = study_of((5, 5, 5))
    apply(study, [Set("cause0", "text", "long " * 8000)])
    warnings = fmeakit.report(study, tmp_path / "work.xlsx", contents="worksheet")
    assert any(each.startswith("Worksheet!") and "40000 characters" in each for each in warnings)
    assert not fmeakit.changes_in(tmp_path / "work.xlsx", study).edits


def test_a_blank_form_has_drop_downs_and_its_scales_on_the_second_sheet(tmp_path):
    assert run_fmea("new", tmp_path / "blank.xlsx", "--profile", "gost-r-51814.2", "--lang", "ru").returncode == 0
    book = openpyxl.load_workbook(tmp_path / "blank.xlsx")
    assert len(book.worksheets[0].data_validations.dataValidation) >= 6
    assert {"Значимость (S)", "Возникновение (O)", "Обнаружение (D)"} <= {row[0] for row in book.worksheets[1].values}
