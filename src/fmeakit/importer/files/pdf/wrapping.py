"""The text of a cell or a paragraph, without the line breaks that only its width made."""

import re
from collections import Counter
from itertools import pairwise

from fmeakit.importer.files.pdf.shapes import Box, Page, Phrase, around, is_figure
from fmeakit.worksheet.values.vocabulary import meanings_of

_LISTED = re.compile(r"[•◦▪■●○✓→*]|[-–—] ?[^\W\d]|\(?(?:\d{1,2}|[a-zа-я])[.)]\s")
_WORD = re.compile(r"[^\W\d_]+(?:-[^\W\d_]+)*")
_UNSPACED = re.compile("[\u3000-\u30ff\u3400-\u9fff\uff00-\uffef]")


class Unwrapper:
    """The document's other words tell a word that was broken from two that were not."""

    def __init__(self, pages: list[Page]) -> None:
        ends = [phrase.ends_in_space for page in pages for phrase in page.phrases]
        # Where wrapped lines keep their last space, a full line without one was cut in mid-word.
        self._keeps_spaces = 6 * sum(ends) > len(ends)
        self._words = Counter(
            word
            for page in pages
            for phrase in page.phrases
            for word in _WORD.findall(re.sub(r"\S+[-‐\xad]$", "", phrase.text).lower())
        )

    def text(self, phrases: list[Phrase], cell: Box) -> str:
        if len(phrases) < 2:
            return phrases[0].text.replace("\xad", "-") if phrases else ""
        lines = _lines(phrases)
        if len(lines) > 2 and all(len(line.text) == 1 and line.text.isalpha() for line in lines):
            return "".join(line.text for line in lines)
        text = lines[0].text
        for above, line in pairwise(lines):
            text = self._joined(text, above, line, cell.width if line.upright else cell.height)
        return text.replace("\xad", "-")

    def _joined(self, text: str, above: Phrase, line: Phrase, width: float) -> str:
        first = line.text.split()[0]
        tail, head = above.text.split()[-1].lower().lstrip("(«“"), first.lower().rstrip(".,;:)»”")
        if _LISTED.match(line.text) or (is_figure(above.text) and is_figure(line.text)):
            return f"{text}\n{line.text}"
        if len(tail) > 1 and tail[-1] in "-‐\xad":
            stem = tail[:-1]
            is_compound = self._words[f"{stem}-{head}"] or (len(stem) > 3 and self._words[stem])
            is_broken = first[0].islower() and stem[-1].isalpha() and (self._is_word(stem + head) or not is_compound)
            return (text[:-1] if is_broken or tail[-1] == "\xad" else text) + line.text
        # The margins of a cell are not known, and are seldom more than this.
        spare = width - above.own.width - 1.5 * line.size
        is_cut = tail == above.text.lower() and spare < line.size and not above.ends_in_space
        is_mid_word = self._keeps_spaces and spare < line.size / 2 and tail.isalpha() and first[0].islower()
        if (is_cut and (is_mid_word or self._is_word(tail + head))) or (
            _UNSPACED.match(text[-1]) and spare < line.size
        ):
            return text + line.text
        would_fit = spare > line.own.width * (len(first) + 2) / len(line.text)
        return text + ("\n" if would_fit and not first[0].islower() else " ") + line.text

    def _is_word(self, word: str) -> bool:
        return word.isalpha() and bool(self._words[word] or meanings_of("columns", word))


def overprint(phrases: list[Phrase]) -> bool:
    """Whether some text is drawn over other text, which must then have come from another cell."""
    boxes = sorted((phrase.own for phrase in phrases if phrase.upright), key=lambda box: box.top)
    return any(
        min(one.shared_height(other), one.shared_width(other)) > one.height / 4 for one, other in pairwise(boxes)
    )


def _lines(phrases: list[Phrase]) -> list[Phrase]:
    # Lines that a cell cut off stand in their true order in `own`.
    lines: list[list[Phrase]] = []
    for phrase in sorted(phrases, key=lambda phrase: (not phrase.upright, phrase.own.y)):
        if not lines or phrase.own.shared_height(lines[-1][0].own) <= 0:
            lines.append([])
        lines[-1].append(phrase)
    return [in_one(sorted(line, key=lambda phrase: phrase.own.left)) for line in lines]


def in_one(line: list[Phrase]) -> Phrase:
    text, boxes, own = " ".join(each.text for each in line), (each.box for each in line), (each.own for each in line)
    return line[-1]._replace(text=text, box=around(boxes), own=around(own))
