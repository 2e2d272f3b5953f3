"""Time `fmea analyze --format json` beside baseline.py, as whole processes, and print the ratios."""

import argparse
import compileall
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import xlsxwriter

HEADER = [
    "Item",
    "Function",
    "Failure mode",
    "Effect",
    "S",
    "Cause",
    "O",
    "Detection control",
    "D",
    "RPN",
    "Action",
    "Owner",
]


def write_worksheet(path: Path, rows: int) -> None:
    """Twelve columns; three causes to a mode; every cause worded differently; one RPN in a hundred wrong."""
    chance = random.Random(1)
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("FMEA")
        sheet.write_row(0, 0, HEADER)
        for row in range(rows):
            mode = row // 3
            effect = mode * 7 % 2000
            s, o, d = effect % 10 + 1, chance.randint(1, 10), chance.randint(1, 10)
            acted = s * o * d > 100 and chance.random() < 0.8
            cells = [
                f"Assembly {mode // 20}",
                f"Carry load case {mode // 5}",
                f"Bracket {mode} cracks at the weld",
                f"Subsystem {effect} stops working",
                s,
                f"Weld pass {row} is too cold",
                o,
                f"Inspection step {row % 500}",
                d,
                s * o * d + (row % 100 == 99),
                f"Raise the current for pass {row}" if acted else "",
                f"Engineer {row % 40}" if acted else "",
            ]
            sheet.write_row(row + 1, 0, cells)


def measure(command: list[str]) -> tuple[float, float]:
    """Seconds, and peak megabytes where the system reports them."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    megabytes = float("nan")
    if sys.platform == "linux":
        _pid, process.returncode, usage = os.wait4(process.pid, 0)
        megabytes = usage.ru_maxrss / 1024
    if process.wait():
        sys.exit(f"failed: {command}")
    return time.perf_counter() - start, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[200, 10_000, 100_000])
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--write", type=Path, help="only write the worksheet to this path")
    options = parser.parse_args()
    if options.write:
        write_worksheet(options.write, options.rows[-1])
        return
    # pip compiles what it installs, pandas included, but not a project installed in place.
    compileall.compile_dir(Path(__file__).parent.parent / "src", quiet=1)
    print("| Rows | Script | fmea | Time ratio | Script memory | fmea memory | Memory ratio |\n" + "|---:" * 7 + "|")
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "worksheet.xlsx")
        baseline = [sys.executable, str(Path(__file__).with_name("baseline.py")), path]
        ours = [sys.executable, "-m", "fmeakit", "analyze", path, "--format", "json", "--lang", "en"]
        for rows in options.rows:
            # Written by another process, because a child's peak memory counts what its parent held.
            subprocess.run([sys.executable, __file__, "--rows", str(rows), "--write", path], check=True)
            runs = [(*measure(baseline), *measure(ours)) for _ in range(options.runs)]
            seconds, memory, our_seconds, our_memory = map(statistics.median, zip(*runs, strict=True))
            print(
                f"| {rows:,} | {seconds:.2f} s | {our_seconds:.2f} s | {our_seconds / seconds:.2f} "
                f"| {memory:.0f} MB | {our_memory:.0f} MB | {our_memory / memory:.2f} |"
            )


if __name__ == "__main__":
    main()
