"""Workbooks from programs that spell their XML otherwise than Excel, though within the format."""

import re
import zipfile

import pytest
import xlsxwriter
from helpers import grid, ratings

import fmeakit

SHEET = "Failure mode|Effect|S|Cause|O|D\nLeak|Fire|8|Seal is worn|4|5\n||8|Pipe's end is cracked|6|2"
SPELLINGS = {
    "as Excel": lambda xml: xml,
    "single quotes": lambda xml: xml.replace(b'"', b"'"),
    "no cell addresses": lambda xml: re.sub(rb'<c r="\w+"', b"<c", xml),
    "no addresses at all": lambda xml: re.sub(rb' r="\w+"| spans="[\d:]+"', b"", xml),
    "prefixed": lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    "indented": lambda xml: re.sub(rb"><(?=/?(?:row|c)\b|[vf]>)", b">\n  <", xml),
}


def respelled(path, respell, *, cell, formula, result):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate(grid(SHEET)):
            # With a format, empty cells are written too, as they must be where cells have no address.
            sheet.write_row(line, 0, row, book.add_format())
        sheet.write_formula(cell, formula, None, result)
    with zipfile.ZipFile(path) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    with zipfile.ZipFile(path, "w") as target:
        for name, xml in parts.items():
            target.writestr(name, respell(xml) if "worksheets" in name else xml)
    return path


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize(("result", "shown"), [("#REF!", "#REF!"), ("", "=Scales!B2")], ids=["failed", "not computed"])
def test_a_formula_without_a_value_is_not_taken_for_as_above(tmp_path, spelling, result, shown):
    path = respelled(tmp_path / "a.xlsx", SPELLINGS[spelling], cell="C3", formula="=Scales!B2", result=result)
    analysis = fmeakit.analyze(path)
    assert ratings(analysis) == [(8, 4, 5), (None, 6, 2)]
    assert any(finding.cell == "C3" and shown in finding.message for finding in analysis.findings)


@pytest.mark.parametrize("spelling", ["as Excel", "single quotes", "prefixed", "indented"])
def test_a_stray_cell_is_named(tmp_path, spelling):
    analysis = fmeakit.analyze(
        respelled(tmp_path / "a.xlsx", SPELLINGS[spelling], cell="XFD1048576", formula="=1", result=1)
    )
    assert ratings(analysis) == [(8, 4, 5), (8, 6, 2)]
    assert any("XFD1048576" in finding.message for finding in analysis.findings)


def test_a_filled_down_formula_without_a_value_is_not_taken_for_as_above(tmp_path):
    def as_copy(xml):
        xml = xml.replace(b"<v>8</v>", b'<f t="shared" ref="C2:C3" si="0">4*2</f><v>8</v>')
        return xml.replace(b"<f>C2</f>", b'<f t="shared" si="0"/>')

    analysis = fmeakit.analyze(respelled(tmp_path / "a.xlsx", as_copy, cell="C3", formula="=C2", result=""))
    assert ratings(analysis) == [(8, 4, 5), (None, 6, 2)]
    assert "C3: Severity (S) holds “=”, a formula with no result" in analysis.findings[0].message


def ods_with(path, severity):
    def cell(value):
        if isinstance(value, int):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        text = f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return text if value else "<table:table-cell/>"

    rows = [[cell(value) for value in row] for row in grid(SHEET)]
    rows[2][2] = severity
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    with zipfile.ZipFile(path, "w") as target:
        target.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        target.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        target.writestr(
            "content.xml", f'<office:spreadsheet><table:table table:name="A">{body}</table:table></office:spreadsheet>'
        )
    return path


@pytest.mark.parametrize(
    ("attributes", "s"),
    [
        ('table:formula="of:=[.C2]-1"', None),
        ('table:formula="of:=1/0" office:value-type="error" office:string-value="#DIV/0!"', None),
        ('table:formula="of:=1/0" office:value-type="string" office:string-value="" calcext:value-type="error"', None),
        ('table:formula="of:=[.C2]-1" office:value-type="float" office:value="7"', 7),
    ],
    ids=["not computed", "failed", "failed in LibreOffice", "computed"],
)
def test_a_formula_in_an_opendocument_sheet(tmp_path, attributes, s):
    path = ods_with(tmp_path / "a.ods", f"<table:table-cell {attributes}></table:table-cell>")
    assert ratings(fmeakit.analyze(path)) == [(8, 4, 5), (s, 6, 2)]


def test_a_formula_that_gives_empty_text_is_a_blank(tmp_path):
    blank = '<table:table-cell table:formula="of:=T(1)"><text:p/></table:table-cell>'
    assert ratings(fmeakit.analyze(ods_with(tmp_path / "a.ods", blank))) == [(8, 4, 5), (8, 6, 2)]
