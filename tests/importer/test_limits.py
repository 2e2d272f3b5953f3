"""Files past a limit are refused within a small memory; ordinary ones with far cells open within it."""

import json
import subprocess
import sys
import zipfile

import pytest
import xlsxwriter
from helpers import PLAIN, as_csv, convert, grid, ratings, write_xlsx

import fmeakit

resource = pytest.importorskip("resource", reason="this system cannot cap a process's memory")

CAP = 400 * 2**20
SHEET = "xl/worksheets/sheet1.xml"
LAST_ROW, LAST_COLUMN = 1_048_575, 16_383


def capped(path, *options):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (CAP, CAP))

    command = [sys.executable, "-m", "fmeakit", "analyze", path, "--format", "json", "--lang", "en", *options]
    return subprocess.run(command, capture_output=True, encoding="utf-8", preexec_fn=cap)


def workbook(path, cells=()):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate(grid(PLAIN)):
            sheet.write_row(line, 0, row)
        for line, column, value in cells:
            sheet.write(line, column, value)
    return path


def package(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name, pieces in parts.items():
            with target.open(name, "w") as part:
                part.writelines(piece if isinstance(piece, bytes) else piece.encode() for piece in pieces)
    return path


def with_inserted(path, *insertions):
    """The plain workbook, with pieces put into its parts just before a tag."""
    with zipfile.ZipFile(workbook(path)) as source:
        parts = {name: [source.read(name)] for name in source.namelist()}
    for name, tag, pieces in insertions:
        before, _tag, after = parts[name][0].partition(tag)
        parts[name] = [before, *pieces, tag, after]
    return package(path, parts)


def ods(path, rows):
    table = f'<office:spreadsheet><table:table table:name="A">{rows}</table:table></office:spreadsheet>'
    return package(path, {"mimetype": ["application/vnd.oasis.opendocument.spreadsheet"], "content.xml": [table]})


def text(path, content):
    path.write_text(content, encoding="utf-8")
    return path


def huge(path):
    with path.open("wb") as file:
        file.truncate(501 * 2**20)
    return path


REPEATED = '<table:table-row table:number-rows-repeated="{}"><table:table-cell office:value-type="string" table:number-columns-repeated="{}"><text:p>{}</text:p></table:table-cell></table:table-row>'
ONE_STRING_EVERYWHERE = (
    ("xl/sharedStrings.xml", b"</sst>", [f"<si><t>{'x' * 30_000}</t></si>"] * 20),
    (
        SHEET,
        b"</sheetData>",
        [f'<row r="{line}"><c r="A{line}" t="s"><v>25</v></c></row>' for line in range(4, 50_000)],
    ),
)
PAST_A_LIMIT = {
    "file size": (huge, "larger than 500 MB"),
    "unpacked size": (lambda path: package(path, {"xl/workbook.xml": [bytes(2**20)] * 1025}), "unpacks to more"),
    "one string in every cell": (lambda path: with_inserted(path, *ONE_STRING_EVERYWHERE), "unpacks to more"),
    "one string in every ods cell": (lambda path: ods(path, REPEATED.format(50_000, 1, "x" * 30_000)), "unpacks to more"),
    "rows": (lambda path: text(path, as_csv(PLAIN) + "a,b\n" * LAST_ROW), "1048576 rows"),
    "rows of Markdown": (lambda path: text(path, "a|b\n-|-\n" + "c|d\n" * LAST_ROW), "1048576 rows"),
    "columns": (lambda path: text(path, "a," * 17_000 + "\n" + "1," * 17_000), "16384 columns"),
    "cells": (lambda path: workbook(path, [(at * 1000, at * 16, 1) for at in range(1, 1000)]), "30 million cells"),
    "cells of ods": (lambda path: ods(path, REPEATED.format(10**6, 10**4, "x")), "30 million cells"),
    "cell length": (lambda path: with_inserted(path, ("xl/sharedStrings.xml", b"</t>", [b"x" * 2**20] * 500)), "131072 characters"),
    "cell length in CSV": (lambda path: text(path, as_csv(PLAIN) + "x" * 140_000), "131072 characters"),
    "cell length in Markdown": (lambda path: text(path, "a|b\n-|-\nc|" + "x" * 140_000), "line 3: a cell holds more"),
    "nesting in docx": (lambda path: package(path, {"word/document.xml": ["<a>" * 10**6, "</a>" * 10**6]}), "100 levels"),
    "nesting in HTML": (lambda path: text(path, "<table><tr><td>" * 10**5), "100 levels"),
    "nesting in Open-PSA": (lambda path: text(path, "<opsa-mef>" + "<and>" * 10**6), "more than 100 deep"),
    "nesting in a study": (lambda path: text(path, '{"plan":' + "[" * 10**6), "100 levels"),
}  # fmt: skip


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused_by_name(tmp_path, limit):
    make, cause = PAST_A_LIMIT[limit]
    run = capped(make(tmp_path / "big.xlsx"))
    assert (run.returncode, run.stdout) == (2, "")
    assert "big.xlsx" in run.stderr
    assert cause in run.stderr


def test_a_profile_nested_too_deep_is_refused(tmp_path, csv_file):
    run = capped(csv_file(PLAIN), "--profile", text(tmp_path / "own.toml", "a = " + "[" * 10**5))
    assert (run.returncode, "own.toml" in run.stderr, "100 levels" in run.stderr) == (2, True, True)


def read_within_the_cap(path):
    result = json.loads(capped(path).stdout)
    skipped = [finding["message"] for finding in result["findings"] if finding["code"] == "cells-skipped"]
    return [(row["s"], row["o"], row["d"]) for row in result["rows"]], " ".join(skipped)


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_stray_cells_at_the_edges_are_named_and_the_table_is_read(tmp_path, kind):
    path = workbook(tmp_path / "a.xlsx", [(1, LAST_COLUMN, 7), (LAST_ROW, 2, "x"), (LAST_ROW, LAST_COLUMN, "y")])
    rows, skipped = read_within_the_cap(path if kind == "xlsx" else convert(path, kind))
    assert rows == [(8, 4, 5), (3, 6, 2)]
    assert "XFD2, C1048576, XFD1048576." in skipped


def test_a_stray_cell_under_a_million_lines_of_separators(tmp_path):
    rows, skipped = read_within_the_cap(text(tmp_path / "a.csv", as_csv(PLAIN) + ",,,,,,,,\n" * 10**6 + ",x\n"))
    assert (rows, "B1000004." in skipped) == ([(8, 4, 5), (3, 6, 2)], True)


def test_formatting_over_a_million_empty_rows(tmp_path):
    empty = (f'<row r="{line}"><c r="A{line}" s="0"/><c r="XFD{line}" s="0"/></row>' for line in range(4, LAST_ROW))
    path = with_inserted(tmp_path / "a.xlsx", (SHEET, b"</sheetData>", ["".join(empty)]))
    assert read_within_the_cap(path) == ([(8, 4, 5), (3, 6, 2)], "")


def test_a_whole_table_far_down_the_sheet_is_no_stray(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", {"FMEA": [["Pump FMEA"], *[[]] * 20_000, *grid(PLAIN)]})
    assert ratings(fmeakit.analyze(path)) == [(8, 4, 5), (3, 6, 2)]


@pytest.mark.parametrize(
    "cells",
    [[(LAST_ROW - at, 16_000, 1) for at in range(100)], [(9000 * at, 250 * at, 1) for at in (1, 2, 3)]],
    ids=["more than the table has", "in steps"],
)
def test_other_patterns_of_strays(tmp_path, cells):
    rows, skipped = read_within_the_cap(workbook(tmp_path / "a.xlsx", cells))
    assert (rows, skipped.partition(":")[2].partition(".")[0].count(",") + 1) == ([(8, 4, 5), (3, 6, 2)], len(cells))


def test_a_lone_far_cell_on_another_sheet(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        book.add_worksheet().write(LAST_ROW, LAST_COLUMN, "x")
        sheet = book.add_worksheet()
        for line, row in enumerate(grid(PLAIN)):
            sheet.write_row(line, 0, row)
    assert read_within_the_cap(path)[0] == [(8, 4, 5), (3, 6, 2)]
