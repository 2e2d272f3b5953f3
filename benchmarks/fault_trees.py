"""Time `fmea faulttree` beside SCRAM on a folder of Open-PSA files, as whole processes."""

import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from whole_process import FMEA

RUNS, SECONDS = 5, 10


def timed(command: list[str]) -> float | None:
    """The median, or None if it did not finish."""
    times = []
    for _run in range(RUNS):
        start = time.perf_counter()
        try:
            subprocess.run(command, check=True, capture_output=True, timeout=SECONDS)
        except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
            return None
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def main() -> None:
    trees = sorted(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/fault-trees").glob("*.xml"))
    if not (trees and shutil.which("scram")):
        print("Fault trees: skipped. It needs scram, and a folder of Open-PSA files as its argument.")
        return
    with tempfile.TemporaryDirectory() as folder:
        for tree in trees:
            ours = [*FMEA, "faulttree", str(tree), "--format", "json"]
            scram = [
                "scram",
                "--bdd",
                "--probability",
                "true",
                "--importance",
                "true",
                "-o",
                f"{folder}/out.xml",
                str(tree),
            ]
            top = json.loads(subprocess.run(ours, check=True, capture_output=True).stdout)["top_events"][0]
            # SCRAM lists every cut set. Held to those of one event, it still gives the exact probability.
            times = [timed(command) for command in (ours, scram, [*scram, "--limit-order", "1"])]
            own, listing, brief = (f"over {SECONDS} s" if each is None else f"{each:.2f} s" for each in times)
            print(f"{tree.name}: {top['cut_set_count']} cut sets; fmea {own}; scram {listing}, or {brief} listing none")


if __name__ == "__main__":
    main()
