"""Properties that hold for every file, and the reference worksheets."""

import subprocess
import sys
import sysconfig
import tempfile
from contextlib import suppress
from pathlib import Path

import pytest
from helpers import HEADER, as_csv, in_sheet_order, shared
from hypothesis import given, settings
from hypothesis import strategies as st

import fmeakit
from fmeakit.worksheet.fields import IMPORTED, title

CELLS = st.sampled_from(
    [
        *HEADER.split("|"),
        *map(title, IMPORTED),
        *[""] * 25,
        *map(str, range(12)),
        "Leak",
        "Seal",
        "High",
        "IV",
        "B",
        "То же",
        "#REF!",
        "8~4",
        "1. a~2. b",
        "Legend",
        "Item:",
        "7,5",
        "50%",
        "-",
        "(1-5)",
        "Results",
    ]
) | st.text(st.characters(codec="utf-8", exclude_characters="|\n\r\0"), max_size=5)
RATING = st.integers(1, 10)


def survives(content):
    """A file either is refused with a message, or gives a study that saves, loads and reports."""
    with tempfile.TemporaryDirectory() as name, suppress(fmeakit.FmeaError):
        folder = Path(name)
        (folder / "input").write_bytes(content)
        study = fmeakit.load(folder / "input")
        try:
            fmeakit.save(study, folder / "study.fmea.json")
            assert fmeakit.analyze(folder / "study.fmea.json") == fmeakit.analyze(study)
            fmeakit.report(study, folder / "report.html")
        except fmeakit.FmeaError as error:
            raise AssertionError("an imported study was refused") from error


@settings(max_examples=200)
@given(
    st.lists(st.sampled_from(list(map(title, IMPORTED))), max_size=6),
    st.lists(st.lists(CELLS, max_size=15), max_size=10),
)
def test_any_table_survives(more_columns, rows):
    survives(as_csv("\n".join(map("|".join, [[HEADER, *more_columns], *rows]))).encode())


@given(st.binary(max_size=200), st.sampled_from([b"", b"|a|b|\n|-|-|\n", b"<table>", b"\xff\xfe", b'{"format":']))
def test_any_bytes_survive(tail, head):
    survives(head + tail)


@given(
    st.lists(st.tuples(RATING, RATING, RATING), min_size=1, max_size=12),
    st.permutations(range(7)),
    st.sampled_from(",;\t"),
)
def test_ratings_are_read_as_written_in_any_column_order(rated, order, separator):
    table = [["Failure mode", "Effect", "Cause", "S", "O", "D", "RPN"]]
    table += [[f"Mode {at}", f"Effect {at}", f"Cause {at}", s, o, d, s * o * d] for at, (s, o, d) in enumerate(rated)]
    with tempfile.TemporaryDirectory() as name:
        path = Path(name) / "sheet.csv"
        path.write_text("\n".join(separator.join(str(row[at]) for at in order) for row in table), encoding="utf-8")
        rows = in_sheet_order(fmeakit.analyze(path))
    assert [[row.mode, *row.effects, row.cause, row.s, row.o, row.d, row.rpn] for row in rows] == table[1:]


@pytest.mark.parametrize("folder", ["worksheets/public", "worksheets/typed", "cases/layouts", "cases/office"])
def test_the_reference_worksheets(folder):
    fmea = Path(sysconfig.get_path("scripts")) / "fmea"
    command = [sys.executable, shared("tools", "score_import.py"), shared(folder), fmea]
    score = subprocess.run(command, capture_output=True, text=True)
    assert score.returncode == 0, score.stdout
