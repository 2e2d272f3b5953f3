"""Respelling a sheet's XML as Excel writes it. The format also allows single quotes, and cells with no address."""

import re
from collections.abc import Iterator
from itertools import chain

from fmeakit.model.source import column_index, column_letters

_CELL = rb"<(?:\w+:)?c(?=[\s>/])"
_UNADDRESSED = re.compile(_CELL + rb'(?![^<>]*\br=")')
_NOT_PLAIN = (b"='", b't="e"', b"f>")
_TAG = rb"<((?:\w+:)?(row|c))(?=[\s>/])([^<>]*)>"
_SAMPLE = 20_000


def needs_respelling(pieces: Iterator[bytes]) -> bool:
    """A program spells a whole sheet in one way, so its first cells tell.

    Respelling is slow, and plain values that merely lack addresses can do without it.
    """
    for piece in pieces:
        if first := re.search(_CELL, piece):
            is_unusual = _UNADDRESSED.search(piece, first.start(), piece.rfind(b">", 0, first.end() + _SAMPLE) + 1)
            return bool(is_unusual) and any(sign in each for each in chain([piece], pieces) for sign in _NOT_PLAIN)
    return False


class Respeller:
    """Takes the pieces of one sheet in order, since an omitted address follows from the one before."""

    def __init__(self) -> None:
        self._line = self._column = 0

    def respelled(self, xml: bytes) -> bytes:
        return re.sub(_TAG, self._tag, xml)

    def _tag(self, tag: re.Match[bytes]) -> bytes:
        name, kind, attributes = tag[1], tag[2], tag[3].replace(b"'", b'"')
        given = re.search(rb'\br="([A-Z]{0,3})(\d{1,9})"', attributes)
        if kind == b"row":
            self._line, self._column = int(given[2]) if given else self._line + 1, -1
            address = str(self._line)
        else:
            self._column = column_index(given[1].decode()) if given and given[1] else self._column + 1
            address = f"{column_letters(self._column)}{self._line}"
        return b"<%s%s%s>" % (name, b"" if given else b' r="%s"' % address.encode(), attributes)
