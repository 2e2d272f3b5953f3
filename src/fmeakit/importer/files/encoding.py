"""From the bytes of a text file to its characters."""

import codecs
import re

from fmeakit.files import UnreadableError
from fmeakit.i18n import _
from fmeakit.worksheet.values.vocabulary import vocabulary
from fmeakit.worksheet.values.words import words

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN = ("cp1252", "cp1250", "cp1254")
_OTHER = ("cp1251", "gb18030", "cp866", "koi8-r", "cp932", "cp949")
_GARBLED = re.compile("[a-z][¹³¿£¥¯]+[a-z]|[а-я][А-Я]|[¶µ¬¤¦¤ЂЃЅЈЉЊЋЌЏђѓѕјљњћќџ─-╬\uff61-\uff9f]")
_SAMPLE = 20_000


def decode(content: bytes, encoding: str | None) -> tuple[str, str | None]:
    """Return the text, with plain line ends, and the encoding if that had to be guessed."""
    known = next((name for mark, name in _MARKS if content.startswith(mark)), None) or encoding or _unicode(content)
    name = known or _code_page(content)
    try:
        text = content.decode(name)
    except LookupError:
        raise UnreadableError(
            _("there is no encoding “{name}”. Try utf-8, cp1251 or cp1252.").format(name=name)
        ) from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = _(
            "line {line} is not valid {name} text. Save the file as UTF-8, or name its encoding with --encoding."
        )
        raise UnreadableError(message.format(line=line, name=name)) from None
    text = re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text
    return text.replace("\ufeff", "").rstrip("\x1a\0"), None if known else name


def _unicode(content: bytes) -> str | None:
    even, odd = content[:_SAMPLE:2].count(0), content[1:_SAMPLE:2].count(0)
    if max(even, odd) > 5 * min(even, odd) + 3 and not content.endswith(b"\0\0"):
        return "utf-16-be" if even > odd else "utf-16-le"
    text = content.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    # Mostly sound UTF-8 with a few bad bytes is damaged UTF-8, which a code page would turn into nonsense.
    if not broken or len(text) - len(text.encode("ascii", "ignore")) > 3 * broken:
        return "utf-8"
    return None


def _code_page(content: bytes) -> str:
    """Prefer the code page that spells known header words: statistics mislead on short files."""
    sample = b"\n".join(re.findall(rb"[^\n]*[\x80-\xff][^\n]*", content[: 50 * _SAMPLE]))[:_SAMPLE] or content[:_SAMPLE]
    # Latin alphabets have a few accented letters among plain ones; in the others whole words are non-ASCII.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    family = _OTHER if 2 * in_runs > len(re.findall(rb"[\x80-\xff]", sample)) else _LATIN
    readable = [name for name in family if _decodes(content, name)] or [family[0]]
    hits = {name: _plausibility(sample.decode(name, "ignore")) for name in readable}
    best = [name for name in readable if hits[name] == max(hits.values())]
    if len(best) > 1 and family is _OTHER:
        from charset_normalizer import from_bytes

        if match := from_bytes(sample, cp_isolation=[name.replace("-", "_") for name in best]).best():
            return match.encoding
    return best[0]


def _plausibility(text: str) -> int:
    """Known words count for a reading, and signs in the middle of a word (z³¹cza) against it."""
    foreign = [word for word in dict.fromkeys(re.findall(r"[^\W\d_]+", text)) if not word.isascii()][:200]
    known = 0
    for word in foreign:
        parts = words(word)
        sizes = [len("".join(parts[match.start : match.end])) for match in vocabulary().find("columns", parts)]
        known += sum(size for size in sizes if size > 3 or len(parts) > 1)
    return known - len(_GARBLED.findall(text))


def _decodes(content: bytes, name: str) -> bool:
    try:
        content.decode(name)
    except UnicodeDecodeError:
        return False
    return True
