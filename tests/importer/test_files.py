"""Formats, encodings and separators; and files that must be refused."""

import docx
import openpyxl
import pytest
import xlsxwriter
from helpers import HEADER, PLAIN, as_csv, cells, convert, grid, in_sheet_order, ratings, refusal, write_xlsx

import fmeakit

RATINGS = [(8, 4, 5), (3, 6, 2)]
RUSSIAN = "Вид отказа|Последствие|S|Причина|О|D\nТечь, капли|Пожар|8|Износ; трещина|4|5\nШум|Жалоба|3|Грязь|6|2"
WESTERN = "Failure mode|Effect|S|Cause|O|D\nFuite à 90 °C|Arrêt|8|Joint usé|4|5\nBruit|Gêne|3|Jeu|6|2"
POLISH = (
    "Rodzaj wady|Skutek|Znaczenie|Przyczyna|Częstość|Wykrywalność\nPęknięcie|Złom|8|Błąd|4|5\nHałas|Zwrot|3|Luz|6|2"
)
CHINESE = "失效模式|失效后果|严重度|失效原因|频度|探测度\n漏油|起火|8|密封磨损|4|5\n噪音|投诉|3|缺油|6|2"


def opened(tmp_path, content, name="sheet.csv", **options):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return fmeakit.analyze(fmeakit.load(path, **options))


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    ("table", "encoding"),
    [
        (RUSSIAN, name)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866", "koi8-r")
    ]
    + [(WESTERN, "cp1252"), (POLISH, "cp1250"), (CHINESE, "gb18030")],
    ids=lambda value: value[:9],
)
def test_encodings_and_separators(tmp_path, table, encoding, separator):
    analysis = opened(tmp_path, as_csv(table, separator).replace("\n", "\r\n").encode(encoding))
    assert ratings(analysis) == RATINGS
    assert analysis.rows[0].mode == grid(table)[1][0]


def test_a_guessed_encoding_is_stated_and_can_be_overruled(tmp_path):
    content = as_csv(RUSSIAN).encode("cp1251")
    assert any("cp1251" in finding.message for finding in opened(tmp_path, content).findings)
    assert not any("cp1251" in finding.message for finding in opened(tmp_path, content, encoding="cp1251").findings)


def test_a_separator_line_and_old_mac_line_ends(tmp_path):
    assert ratings(opened(tmp_path, ("sep=;\n" + as_csv(PLAIN, ";")).replace("\n", "\r"))) == RATINGS


def test_decimal_commas(tmp_path):
    analysis = opened(tmp_path, "Failure mode;S;O;D;RPN\nLeak;8,0;4,0;5,0;160,00\nJam;7,5;2,0;3,0;45,00\n")
    assert [(row.rpn, row.ap) for row in analysis.rows] == [(160, "M"), (45, None)]
    assert cells(analysis, "scale-assumed") == ["B1"]


def test_a_line_is_a_record_even_where_a_cell_has_line_breaks(read):
    assert [row.line for row in read(PLAIN.replace("Seal is worn", "Seal~is worn")).rows] == [2, 3]


def test_an_unquoted_separator_does_not_shift_ratings(tmp_path):
    analysis = opened(tmp_path, "Failure mode,S,O,D\nLeak,8,4,5\nCrack at 2,5,7,3,2\n")
    assert ratings(analysis) == [(8, 4, 5), (None, None, None)]
    assert cells(analysis, "rating-unreadable") == [3]


def test_quotes_typed_by_hand(tmp_path):
    assert ratings(opened(tmp_path, 'Failure mode\tS\tO\tD\n"Big" hole\t8\t4\t5\n5" pipe\t3\t6\t2\n')) == RATINGS


@pytest.mark.parametrize("name", ["book.xlsx", "book.xlsm", "book.xls", "book.csv", "book"])
def test_the_type_is_told_by_content(tmp_path, name):
    workbook = write_xlsx(tmp_path / "made.xlsx", {"FMEA": PLAIN}).read_bytes()
    assert ratings(opened(tmp_path, workbook, name)) == ratings(opened(tmp_path, as_csv(PLAIN), name)) == RATINGS


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_merges_and_failed_formulas_in_each_workbook_format(tmp_path, extension):
    book = openpyxl.Workbook()
    for row in grid("Failure mode|Effect|S|Cause|O|D\nLeak|Fire|8|Seal|=2+2|5\n|||Crack||3\n||=1/0|Rust|2|2"):
        book.active.append([cell or None for cell in row])
    book.active.merge_cells("E2:E3")
    book.save(tmp_path / "book.xlsx")
    analysis = fmeakit.analyze(convert(tmp_path / "book.xlsx", extension))
    assert ratings(analysis) == [(8, 4, 5), (8, 4, 3), (None, 2, 2)]
    assert cells(analysis, "rating-unreadable") == ["C4"]


def test_a_formula_never_calculated_is_not_a_blank(tmp_path):
    book = openpyxl.Workbook()
    for row in grid("Failure mode|Effect|S|Cause|O|D|RPN\nLeak|Fire|8|Seal|4|5|=C2*E2*F2\n||=C2+1|Rust|2|2|=C3*E3*F3"):
        book.active.append([cell or None for cell in row])
    book.save(tmp_path / "book.xlsx")
    analysis = fmeakit.analyze(tmp_path / "book.xlsx")
    assert ratings(analysis) == [(8, 4, 5), (None, 2, 2)]
    assert [finding.cell for finding in analysis.findings if finding.level == "error"] == ["C3"]


def test_rpn_formulas_saved_with_a_result_of_zero_are_no_mismatch(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for line, row in enumerate(grid(PLAIN.replace("160", "=C2*E2*G2").replace("36", "=C3*E3*G3"))):
            sheet.write_row(line, 0, row)
    assert [finding.code for finding in fmeakit.check(tmp_path / "book.xlsx")] == ["rpn-uncalculated"]


def test_markdown(tmp_path):
    table = "| Failure mode | Effect | S | O | D |\n|:--|---|:-:|--:|---|\n"
    text = (
        f"# Pump FMEA\n\n- **Author:** Design engineer\n\n## Seal\n\n{table}"
        "| **Leak** at `a_b*c` \\| [port](x.md) | Fire<br>Smell | **8** | _4_ | 5 |\n\n"
        f"## Bearing\n\n{table}Noise in a<b | 2 * 3 * 4 | 3 | 6 | 2\n"
    )
    path = tmp_path / "notes.md"
    path.write_text(text, encoding="utf-8")
    study = fmeakit.load(path)
    assert [(row.line, row.item, row.mode, row.effects, row.rpn) for row in fmeakit.analyze(study).rows] == [
        (9, "Seal", "Leak at a_b*c | port", ["Fire", "Smell"], 160),
        (15, "Bearing", "Noise in a<b", ["2 * 3 * 4"], 36),
    ]
    assert (study.plan.title, study.plan.prepared_by) == ("Pump FMEA", "Design engineer")


def test_docx_with_merged_cells_and_tracked_changes(tmp_path):
    document = docx.Document()
    rows = grid("Failure mode|Effect|S|Cause|O|D\nLeak|Fire|8|Seal|4|5\n|||Crack||3")
    table = document.add_table(len(rows), len(rows[0]))
    for line, row in enumerate(rows):
        for column, cell in enumerate(row):
            table.cell(line, column).text = str(cell)
    table.cell(1, 4).merge(table.cell(2, 4))
    changes = "<w:p {}><w:del><w:r><w:delText>3</w:delText></w:r></w:del><w:ins><w:r><w:t>7</w:t></w:r></w:ins></w:p>"
    last = table.cell(2, 5).paragraphs[0]._p
    last.getparent().replace(last, docx.oxml.parse_xml(changes.format(docx.oxml.ns.nsdecls("w"))))
    document.save(tmp_path / "report.docx")
    analysis = fmeakit.analyze(tmp_path / "report.docx")
    assert ratings(analysis) == [(8, 4, 5), (8, 4, 7)]
    assert [(row.sheet, row.line) for row in in_sheet_order(analysis)] == [("Table 1", 2), ("Table 1", 3)]


def test_html_exported_as_xls(tmp_path):
    page = (
        "<html><table><tr><th>Failure mode<th>S<th>Cause<th>O<th>D"
        "<tr><td rowspan=2>Leak &amp; drip<td rowspan=2>8<td>Seal<td>4<td>5<tr><td>Crack<td>2<td>3</table>"
    )
    analysis = opened(tmp_path, page, "export.xls")
    assert (ratings(analysis), analysis.rows[1].mode) == ([(8, 4, 5), (8, 2, 3)], "Leak & drip")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7 ...", "cut short"),
        (b"Failure mode,S\nLe\0ak,8\n", "line 2 holds a zero byte"),
        (bytes(range(256)), "cannot be read"),
        (b"PK\x03\x04 cut short", "damaged or cut short"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
        (b"Name,Price,Count\nBolt,2,10\n", "Looked for"),
        (b"Problem,Severity,Owner\nLogin is slow,2,Web team\n", "Looked for"),
        (as_csv(PLAIN).replace("Leak", '"Leak').encode(), "record 2 a quotation mark"),
        (as_csv(RUSSIAN).encode().replace("Шум".encode(), b"\xd0 "), "line 3 is not valid utf-8"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_used_is_refused_with_the_cause(tmp_path, content, cause):
    path = tmp_path / "thing.xlsx"
    path.write_bytes(content)
    assert cause in refusal(path)
    assert "thing.xlsx" in refusal(path)


def test_missing_files_and_folders(tmp_path):
    assert "no such file" in refusal(tmp_path / "absent.xlsx")
    assert "folder" in refusal(tmp_path)


def test_a_blank_form_opens_as_an_empty_study(read):
    analysis = read(HEADER)
    assert (analysis.rows, analysis.findings, len(analysis.summary.tables[0].columns)) == ([], [], 9)


def test_a_table_under_many_blank_lines(tmp_path):
    (path := tmp_path / "a.csv").write_text("\n" * 1000 + as_csv(PLAIN, ";"), encoding="utf-8")
    assert [row.line for row in fmeakit.analyze(path).rows] == [1002, 1003]


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_true_is_no_rating_of_one(tmp_path, kind):
    rows = grid(PLAIN)
    rows[1][6], rows[2][4] = True, 1
    path = write_xlsx(tmp_path / "a.xlsx", {"FMEA": rows})
    assert ratings(fmeakit.analyze(path if kind == "xlsx" else convert(path, kind))) == [(8, 4, None), (3, 1, 2)]
