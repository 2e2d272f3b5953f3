"""What must be known of a sheet before calamine reads it.

Calamine gives a failed formula as a blank, which can mean "as above". It also lays a sheet out as one rectangle,
so a single far cell would cost gigabytes. Such cells are taken out of a copy of the package.
"""

import io
import shutil
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from zipfile import ZIP_STORED, ZipFile

from fmeakit.importer.files import limits
from fmeakit.importer.files.grid import Merge

BLOCK = 2**20


@dataclass
class Survey:
    merges: list[Merge] = field(default_factory=list)
    failed: dict[limits.Address, str] = field(default_factory=dict)
    # Texts that calamine would give otherwise than they are shown, and formats that put zeros before a number.
    shown: dict[limits.Address, str] = field(default_factory=dict)
    padding: dict[limits.Address, str] = field(default_factory=dict)
    top_ranks: list[tuple[Merge, int]] = field(default_factory=list)
    strays: list[limits.Address] = field(default_factory=list)


def blocks(package: ZipFile, member: str) -> Iterator[bytes]:
    """A part of the package, piece by piece, so that one past the limits is refused before it fills the memory."""
    with package.open(member) as part:
        while block := part.read(BLOCK):
            if len(block) == BLOCK and b"<" not in block:
                raise limits.too_long()
            yield block


def repacked(package: ZipFile, replacements: Mapping[str, Iterable[bytes]]) -> bytes:
    copy = io.BytesIO()
    with ZipFile(copy, "w", ZIP_STORED) as target:
        for name in dict.fromkeys([*package.namelist(), *replacements]):
            with target.open(name, "w") as part:
                if name in replacements:
                    part.writelines(replacements[name])
                elif name.endswith((".xml", ".rels", "mimetype")):
                    with package.open(name) as source:
                        shutil.copyfileobj(source, part)
    return copy.getvalue()
