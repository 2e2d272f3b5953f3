"""The columns of a table that has only gaps between them."""

from itertools import combinations

from fmeakit.importer.files.pdf.blocks import Block, Strip
from fmeakit.importer.files.pdf.shapes import Box, around


class Columns:
    """Each column is the stretch that its blocks cover, left to right."""

    def __init__(self, strips: list[Strip]) -> None:
        self.boxes: list[Box] = []
        # Full rows go first, so that a caption over several columns finds them there and does not fuse them.
        for strip in sorted(strips, key=lambda strip: (-len(strip.blocks), -strip.figures)):
            self.add(strip)

    def add(self, strip: Strip) -> None:
        for block in strip.blocks:
            under = self.under(block)
            if not under:
                self.boxes = sorted([*self.boxes, block.box])
            elif len(under) == 1 and len(strip.blocks) > 1:
                beside = [other for other in strip.blocks if _are_abreast(block, other) and self.under(other) == under]
                if not beside:
                    self.boxes[under[0]] = around([self.boxes[under[0]], block.box])

    def under(self, block: Block) -> list[int]:
        left, _top, right, _bottom = block.box
        return [at for at, column in enumerate(self.boxes) if column.left <= right and left <= column.right]

    def misfits(self, strip: Strip) -> int:
        """How many blocks lie across columns, or share one with a neighbour."""
        places = {block: self.under(block) for block in strip.blocks}
        crowded = sum(
            bool(places[one]) and places[one] == places[other] and _are_abreast(one, other)
            for one, other in combinations(strip.blocks[:100], 2)
        )
        return crowded + sum(len(under) > 1 for under in places.values())

    def strangers(self, strip: Strip) -> int:
        return sum(not self.under(block) for block in strip.blocks)

    def pair_with_headers(self, header: list[Strip], body: list[Strip]) -> None:
        """A name and its cells may not overlap at all, as when it stands left and the figures right."""
        named, filled, figures = (
            {under[0] for block in blocks if len(under := self.under(block)) == 1}
            for blocks in (
                (block for strip in header for block in strip.blocks),
                (block for strip in body if len(strip.blocks) > 1 for block in strip.blocks),
                (block for strip in body for block in strip.blocks if block.is_figure),
            )
        )
        idle, nameless, pairs = named - filled, filled - named, []
        while choices := {at: names for at in sorted(nameless) if (names := idle & {at - 1, at + 1})}:
            at = min(choices, key=lambda at: len(choices[at]))
            # Figures stand right of their name's start, and words start left of it.
            name = min(choices[at]) if at in figures else max(choices[at])
            pairs.append(min(at, name))
            idle.remove(name)
            nameless.remove(at)
        for at in sorted(pairs, reverse=True):
            self.boxes[at : at + 2] = [around(self.boxes[at : at + 2])]


def _are_abreast(one: Block, other: Block) -> bool:
    return one is not other and one.box.shared_height(other.box) > 0 and one.box.shared_width(other.box) < 0
