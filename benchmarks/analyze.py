"""Time `fmea analyze --format json` beside baseline.py, as whole processes, and print the ratios."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from whole_process import FMEA, compile_product, side_by_side

HERE = Path(__file__).parent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[200, 10_000, 100_000])
    parser.add_argument("--runs", type=int, default=7)
    parser.add_argument("--lang", default="en")
    options = parser.parse_args()
    compile_product()
    print("| Rows | Script | fmea | Time ratio | Script memory | fmea memory | Memory ratio |\n" + "|---:" * 7 + "|")
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "base.xlsx")
        baseline = [sys.executable, str(HERE / "baseline.py"), path]
        analysis = [*FMEA, "analyze", path, "--format", "json", "--lang", options.lang]
        for rows in options.rows:
            subprocess.run([sys.executable, HERE / "studies.py", "worksheet", str(rows), folder], check=True)
            theirs, ours = side_by_side([baseline, analysis], options.runs)
            print(
                f"| {rows:,} | {theirs.seconds:.2f} s | {ours.seconds:.2f} s | {ours.seconds / theirs.seconds:.2f} "
                f"| {theirs.megabytes:.0f} MB | {ours.megabytes:.0f} MB | {ours.megabytes / theirs.megabytes:.2f} |"
            )


if __name__ == "__main__":
    main()
