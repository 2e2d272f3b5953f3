"""Plain text for the LaTeX that Markdown holds between dollar signs."""

import re
import unicodedata

from fmeakit.importer.files.typography import raised

# As in Pandoc, so that "$5 to $10" is no formula.
_MATH = re.compile(r"(?<![\\$])(\$\$?)(?!\s)([^$\n]{1,300}?)(?<![\s\\])\1(?!\d)|\\\((.{1,300}?)\\\)")
_SIGNS = {
    **{"times": "×", "cdot": "·", "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "approx": "≈", "sim": "~", "pm": "±"},
    **{"to": "→", "rightarrow": "→", "Rightarrow": "⇒", "circ": "°", "degree": "°", "infty": "∞", "sum": "Σ"},
    **{"prime": "′", "lt": "<", "gt": ">", "ne": "≠", "neq": "≠", "quad": " ", "left": "", "right": "", "rm": ""},
}


def without_latex(text: str) -> str:
    return _MATH.sub(lambda math: _plain(math[2] or math[3]), text) if "$" in text or "\\(" in text else text


def _plain(math: str) -> str:
    math = re.sub(r"\\(?:text\w*|math\w+|operatorname|boldsymbol|num|si)\s*(?=\{)", "", math)
    math = re.sub(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", r"\1/\2", math)
    math = re.sub(r"\\([A-Za-z]+)", lambda command: _sign(command[1]), math)
    math = re.sub(
        r"\^\s*(?:\{([-+−\d ]+)\}|(-?\d+))", lambda power: raised(power[1] or power[2]).replace(" ", ""), math
    )
    math = re.sub(r"\^(?=\{?[°′])|(?<!\\)[{}]|\\!", "", math)
    return " ".join(re.sub(r"\\[,;: ]|~(?=\w)", " ", math).split())


def _sign(name: str) -> str:
    letter = name.removeprefix("var").upper().replace("LAMBDA", "LAMDA")
    try:
        return unicodedata.lookup(f"GREEK {'CAPITAL' if name[0].isupper() else 'SMALL'} LETTER {letter}")
    except KeyError:
        return _SIGNS.get(name, name)
