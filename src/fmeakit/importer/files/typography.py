"""Plain characters for what documents show by a raised position, a font of symbols or a number format."""

import re

_RAISED = str.maketrans("0123456789-−–‑+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁻⁺")
_SYMBOL_FONT = {
    **dict(enumerate("ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ", 0x41)),
    **dict(enumerate("αβχδεφγηιϕκλμνοπθρστυϖωξψζ", 0x61)),
    **dict(enumerate("′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…", 0xA2)),
    **{0x2D: "-", 0xD6: "√", 0xD7: "·", 0xDE: "⇒", 0xE5: "Σ"},
    **{ord(same): same for same in " !#%&()*+,./0123456789:;<=>?[]_{|}"},
}
_WINGDINGS = {0x20: " ", 0xE0: "→", 0xE8: "→", 0xFB: "✗", 0xFC: "✓", 0xFD: "☒", 0xFE: "☑", 0x6F: "☐", 0xA8: "☐"}


def raised(text: str) -> str:
    """Without this, 10 with a raised 5 would be 105."""
    return text.translate(_RAISED)


def symbol(code: int, font: str) -> str:
    """What a font of symbols shows. An unknown sign leaves a mark, so that the digits around it stay apart."""
    if "dings" in font.lower():
        return _WINGDINGS.get(code & 0xFF, "•")
    if "symbol" in font.lower() and (code < 0x100 or code >= 0xF000):
        return _SYMBOL_FONT.get(code & 0xFF, "\ufffd")
    return "\ufffd" if code >= 0xF000 else chr(code)


def with_symbols(text: str, font: str = "Symbol") -> str:
    """Office keeps the signs of such fonts as private characters."""
    return text if text.isascii() else re.sub("[\uf020-\uf0ff]", lambda sign: symbol(ord(sign[0]), font), text)


def padded(number: str, form: str) -> str:
    """The format 000 shows 10 as 010."""
    return number.zfill(len(form)) if number.isdecimal() and not form.strip("0") else number


def is_elapsed_time(form: str) -> bool:
    return "[" in form and re.search(r"\[(?:h+|m+|s+)\]", form, re.IGNORECASE) is not None


def says_continued(heading: str) -> bool:
    return bool(
        re.search(
            r"\bcont(?:inu|\b)|продолж|окончание|fortsetzung|\bsuite\)|\bcd\.|续|\(\d+(?:/\d+)?\)$", heading.lower()
        )
    )
