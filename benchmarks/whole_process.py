"""Timing a command as a process of its own."""

import compileall
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

FMEA = [sys.executable, "-m", "fmeakit"]


class Cost(NamedTuple):
    """The memory is the peak, and NaN where the system does not report it.

    A child's peak counts what its parent held, so a benchmark has its input written by another process.
    """

    seconds: float
    megabytes: float


def compile_product() -> None:
    """pip compiles what it installs, pandas included, but not a project installed in place."""
    compileall.compile_dir(Path(__file__).parent.parent / "src", quiet=1)


def side_by_side(commands: Sequence[Sequence[str]], runs: int) -> list[Cost]:
    """The median cost of each command, from runs that take turns."""
    rounds = [[_cost(command) for command in commands] for _run in range(runs)]
    return [Cost(*map(statistics.median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]


def _cost(command: Sequence[str]) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    megabytes = float("nan")
    if sys.platform == "linux":
        _pid, status, usage = os.wait4(process.pid, 0)
        process.returncode, megabytes = os.waitstatus_to_exitcode(status), usage.ru_maxrss / 1024
    # These commands end with 1 when there are findings or differences.
    if process.wait() not in (0, int(not {"check", "diff"}.isdisjoint(command))):
        sys.exit(f"failed: {command}")
    return Cost(time.perf_counter() - start, megabytes)
