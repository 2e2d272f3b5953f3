"""Office files are read as they are shown: slides, XML spreadsheets, raised digits, symbols, forms and formats."""

import struct
import zipfile

import docx
import pptx
import pytest
import xlsxwriter
from helpers import PLAIN, convert, grid, ratings, refusal, write_xlsx

import fmeakit
from fmeakit.importer.files import limits, read_grids

RATED = [(8, 4, 5), (3, 6, 2)]


def first(path):
    return read_grids(path.read_bytes())[0]


def slides(path, *contents):
    deck = pptx.Presentation()
    tables = []
    for title, rows in contents:
        slide = deck.slides.add_slide(deck.slide_layouts[5])
        slide.shapes.title.text = title
        tables.append(slide.shapes.add_table(len(rows), len(rows[0]), 0, 0, 9_000_000, 2_000_000).table)
        for line, row in enumerate(rows):
            for column, cell in enumerate(row):
                tables[-1].cell(line, column).text = str(cell)
    deck.save(path)
    return deck, tables


@pytest.mark.parametrize(("title", "repeats"), [("Pump", True), ("Pump (continued)", True), ("More", False)])
def test_a_table_goes_on_over_slides(tmp_path, title, repeats):
    header, leak, noise = grid(PLAIN)
    slides(path := tmp_path / "a.bin", ("Pump", [header, leak]), (title, [header] * repeats + [noise]))
    assert (first(path).heading, first(path).pages, ratings(fmeakit.analyze(path))) == ("Pump", [1, 1, 2], RATED)


def test_slide_titles_name_the_items_in_the_order_of_the_show(tmp_path):
    header, leak, noise = grid(PLAIN)
    deck, _tables = slides(path := tmp_path / "a.pptx", ("Motor", [header, noise]), ("Pump", [header, leak]))
    order = deck.slides._sldIdLst
    order.append(order[0])
    deck.save(path)
    assert [(row.item, row.mode) for row in fmeakit.analyze(path).rows] == [("Pump", "Leak"), ("Motor", "Noise")]
    assert first(path).heading == "Pump"


def test_merged_and_raised_text_on_a_slide(tmp_path):
    deck, (table,) = slides(path := tmp_path / "a.pptx", ("Pump", [["Leak", "10"], ["", "b"]]))
    table.cell(0, 0).merge(table.cell(1, 0))
    table.cell(1, 0).text = "stale"
    run = table.cell(0, 1).text_frame.paragraphs[0].add_run()
    run.text = "5"
    run.font._element.set("baseline", "30000")
    deck.save(path)
    assert (first(path).rows, first(path).merges) == ([["Leak", "10⁵"], ["", "b"]], [(0, 0, 1, 0)])


def test_too_many_slides(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_PAGES", 1)
    slides(path := tmp_path / "a.pptx", ("A", grid(PLAIN)), ("B", grid(PLAIN)))
    assert "limit of 1 pages or slides" in refusal(path)


def excel_xml(rows, encoding="utf-8"):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return f"""<?xml version="1.0" encoding="{encoding}"?><?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="{space}" xmlns:ss="{space}"><Worksheet ss:Name="Лист"><Table>{rows}</Table></Worksheet></Workbook>""".encode(
        encoding
    )


@pytest.mark.parametrize("encoding", ["utf-8", "windows-1251", "utf-16"])
def test_excel_xml_places_cells_by_index_and_span(encoding):
    rows = """<Row><Cell ss:MergeAcross="1" ss:MergeDown="1"><Data ss:Type="String">Течь</Data>
<Comment><Data>note</Data></Comment></Cell><Cell><Data ss:Type="Number">8.0</Data></Cell></Row>
<Row><Cell ss:Index="3"><ss:Data ss:Type="String">10<Sup>5</Sup></ss:Data></Cell></Row><Row ss:Span="1"/>
<Row><Cell ss:Formula="=1/0"><Data ss:Type="Error">#DIV/0!</Data></Cell><Cell><Data ss:Type="Boolean">1</Data></Cell></Row>
<Row ss:Index="7"><Cell><Data ss:Type="DateTime">2027-01-15T00:00:00.000</Data></Cell><Cell ss:Formula="=RC[-1]"/></Row>"""
    (sheet,) = read_grids(excel_xml(rows, encoding))
    assert (sheet.name, sheet.merges) == ("Лист", [(0, 0, 1, 1)])
    assert ["|".join(row) for row in sheet.rows] == [
        "Течь||8",
        "||10⁵",
        "||",
        "||",
        "#DIV/0!|True|",
        "||",
        "2027-01-15|=RC[-1]|",
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (excel_xml("<Row><Cell>")[:-30], "cut short"),
        (excel_xml('<Row ss:Index="many"/>'), "damaged"),
        (excel_xml("<a>" * 200), "100 levels"),
        (excel_xml("".join(f'<Row ss:Index="{at}000"><Cell ss:Index="{at}0"><Data>x</Data></Cell></Row>' for at in range(1, 900))), "30 million"),
        (b'<?xml version="1.0"?><office:document a="b"><office:spreadsheet><table:table><table:table-row>', "cut short"),
        (b'<?xml version="1.0"?><office:document a="b"><office:text/></office:document>', "cannot be read"),
    ],
    ids=range(6),
)  # fmt: skip
def test_bad_xml_is_named(tmp_path, content, cause):
    (path := tmp_path / "a.xml").write_bytes(content)
    assert cause in refusal(path)


@pytest.mark.parametrize("kind", ["xlsx", "inline", "xls", "ods", "fods", "xml"])
def test_a_sheet_is_read_as_shown(tmp_path, kind):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx", {"constant_memory": kind == "inline"}) as book:
        sheet = book.add_worksheet()
        sheet.write_rich_string(0, 0, "2·10", book.add_format({"font_script": 1}), "-6", " <1/h>")
        sheet.write(0, 1, 10, book.add_format({"num_format": "000"}))
        sheet.write(0, 2, 60.5 / 24, book.add_format({"num_format": "[h]:mm"}))
        sheet.merge_range(1, 0, 1, 1, "Leak")
        sheet.write_row(1, 1, ["stale", 10])
    path = path if kind in ("xlsx", "inline") else convert(path, kind)
    # LibreOffice writes no rich text in Excel's XML.
    start = kind == "xml"
    assert [cell for row in first(path).rows for cell in row][start:] == [
        "2·10⁻⁶ <1/h>",
        "010",
        "60.5 h",
        "Leak",
        "",
        "10",
    ][start:]


def test_an_ods_error_keeps_its_own_text(tmp_path):
    cell = '<table:table-cell table:formula="of:=1/0" office:value-type="string" office:string-value="" calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
    sheet = f'<office:spreadsheet><table:table table:name="A"><table:table-row>{cell}</table:table-row></table:table></office:spreadsheet>'
    assert read_grids(f'<office:document a="b">{sheet}</office:document>'.encode())[0].rows == [["#DIV/0!"]]


def test_shared_strings_in_another_place(tmp_path):
    with (
        zipfile.ZipFile(write_xlsx(tmp_path / "a.xlsx", {"A": PLAIN})) as source,
        zipfile.ZipFile(path := tmp_path / "b.xlsx", "w") as target,
    ):
        for name in source.namelist():
            xml = source.read(name).replace(b'"sharedStrings.xml', b'"../text.xml')
            target.writestr(name.replace("xl/sharedStrings", "text"), xml)
    assert ratings(fmeakit.analyze(path)) == RATED


def test_a_zip_whose_two_records_differ_in_time(tmp_path):
    content = bytearray((path := write_xlsx(tmp_path / "a.xlsx", {"A": PLAIN})).read_bytes())
    with zipfile.ZipFile(path) as package:
        for member in package.infolist():
            content[member.header_offset + 10] ^= 1
    path.write_bytes(content)
    assert ratings(fmeakit.analyze(path)) == RATED


def excel_95(text, code_page, character_set):
    """The records of a BIFF5 workbook with one cell, in a compound file of 512-byte sectors."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    book = record(0x809, struct.pack("<4H", 0x500, 5, 0, 1995)) + (
        record(0x42, struct.pack("<H", code_page)) if code_page else b""
    )
    book += record(0x31, struct.pack("<5H4B", 200, 0, 0x7FFF, 400, 0, 0, 0, character_set, 0) + b"\5Arial") + record(
        0xE0, bytes(16)
    )
    book += record(0x85, struct.pack("<IH", len(book) + 16, 0) + b"\1A") + record(0xA)
    book += (
        record(0x809, struct.pack("<4H", 0x500, 0x10, 0, 1995))
        + record(0x204, struct.pack("<4H", 0, 0, 0, len(text)) + text)
        + record(0xA)
    )

    def entry(name, kind, child, start, size):
        return struct.pack(
            "<64sHBB3i36xiI4x", name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, -1, -1, child, start, size
        )

    head = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x9i", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    chains = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    folder = entry("Root Entry", 5, 1, -2, 0) + entry("Book", 2, -1, 2, 4096)
    return head.ljust(512, b"\xff") + chains.ljust(512, b"\xff") + folder.ljust(512, b"\0") + book.ljust(4096, b"\0")


@pytest.mark.parametrize(
    ("text", "encoding", "code_page", "character_set"),
    [("Вид отказа", "cp1251", 1252, 204), ("Вид отказа", "cp1251", 0, 204), ("Вид отказа", "cp1251", 0, 0), ("Вид отказа", "cp1251", 1251, 0), ("Défaillance", "cp1252", 1252, 0)],
)  # fmt: skip
def test_the_code_page_of_excel_95(text, encoding, code_page, character_set):
    assert read_grids(excel_95(text.encode(encoding), code_page, character_set))[0].rows == [[text]]


def run(text, style=""):
    return f"<w:r><w:rPr>{style}</w:rPr><w:t>{text}</w:t></w:r>"


def drop_down(choice):
    entries = "".join(f'<w:listEntry w:val="{rank}"/>' for rank in (1, 4, 7))
    return f'<w:r><w:fldChar w:fldCharType="begin"><w:ffData><w:ddList>{choice}{entries}</w:ddList></w:ffData></w:fldChar></w:r>'


@pytest.mark.parametrize(
    ("xml", "shown"),
    [
        (run("10") + run("-6", '<w:vertAlign w:val="superscript"/>'), "10⁻⁶"),
        (run("2E") + '<w:r><w:sym w:font="Symbol" w:char="F02D"/></w:r>' + run("6"), "2E-6"),
        ('<w:r><w:sym w:font="Symbol" w:char="F06C"/></w:r>', "λ"),
        (run("l", '<w:rFonts w:ascii="Symbol"/>'), "λ"),
        (f"<w:sdt><w:sdtPr><w:showingPlcHdr/></w:sdtPr><w:sdtContent>{run('Choose')}</w:sdtContent></w:sdt>", ""),
        (f"<w:sdt><w:sdtPr/><w:sdtContent>{run('7')}</w:sdtContent></w:sdt>", "7"),
        (drop_down('<w:result w:val="2"/>'), "7"),
        (drop_down('<w:default w:val="1"/>'), "4"),
        (drop_down(""), "1"),
    ],
)
def test_a_word_cell_is_read_as_shown(tmp_path, xml, shown):
    document = docx.Document()
    cell = document.add_table(1, 1).cell(0, 0)
    cell._tc.append(docx.oxml.parse_xml(f"<w:p {docx.oxml.ns.nsdecls('w')}>{xml}</w:p>"))
    document.save(path := tmp_path / "a.docx")
    assert first(path).rows == [[shown]]


@pytest.mark.parametrize(
    ("markup", "shown"),
    [
        (r"$2.5 \times 10^{-6}$", "2.5 × 10⁻⁶"),
        (r"\(\lambda_{p}\), $\mathrm{h}^{-1}$", "λ_p, h⁻¹"),
        (r"$\le 5\,\%$", "≤ 5 %"),
        ("$5 to $10", "$5 to $10"),
        ("$5-$10", "$5-$10"),
        ("10<sup>5</sup>", "10⁵"),
    ],
)
def test_latex_and_raised_digits_in_markdown(markup, shown):
    assert read_grids(f"a|b\n-|-\nc|{markup}".encode())[0].rows[2][1] == shown


def test_raised_digits_in_html():
    assert read_grids(b"<table><tr><td>10<sup>5</sup> h<td>5</table>")[0].rows == [["10⁵ h", "5"]]
