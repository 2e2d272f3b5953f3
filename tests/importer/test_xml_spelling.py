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
