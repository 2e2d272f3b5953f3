"""The two streams: results on standard output, progress and messages on standard error."""

import io
import re
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from types import TracebackType

import msgspec

from fmeakit import Analysis

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_LONG_FILE_BYTES = 2**20
_LONG_SECONDS = 1.0
_BATCH = 100


def prepare_streams() -> None:
    """Redirected output is UTF-8 on every system, and a terminal never fails on a letter it lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")


def printable(text: str) -> str:
    """A cell's text must not be able to steer the terminal."""
    return _CONTROL.sub("", text)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def print_json(value: object) -> None:
    sys.stdout.buffer.writelines(_json_pieces(value))
    sys.stdout.buffer.write(b"\n")


def _json_pieces(value: object) -> Iterator[bytes | memoryview]:
    """An analysis is written in pieces, since its text is as large as the study."""
    encode = msgspec.json.Encoder().encode
    if not isinstance(value, Analysis):
        yield encode(value)
        return
    for opening, items in ((b'{"rows":[', value.rows), (b'],"findings":[', value.findings)):
        yield opening
        for at in range(0, len(items), _BATCH):
            yield b"," * (at > 0)
            yield memoryview(encode(items[at : at + _BATCH]))[1:-1]
    yield b'],"summary":' + encode(value.summary) + b"}"


class Progress:
    """Names each stage of the work, if the file is large or the work has turned out to be slow."""

    def __init__(self, file: Path) -> None:
        try:
            large = file.stat().st_size > _LONG_FILE_BYTES
        except OSError:
            large = False
        self._from = time.monotonic() + (0 if large else _LONG_SECONDS)
        self._width = 0

    def __call__(self, stage: str) -> None:
        if time.monotonic() < self._from:
            return
        if sys.stderr.isatty():
            print(f"\r{stage}…".ljust(self._width), end="", file=sys.stderr, flush=True)
            self._width = len(stage) + 2
        else:
            say(f"{stage}…")

    def __enter__(self) -> "Progress":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if self._width:
            print("\r".ljust(self._width), end="\r", file=sys.stderr, flush=True)
