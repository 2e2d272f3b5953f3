"""One line of a table, with the text of its cells by field."""

from typing import TYPE_CHECKING, Any

import msgspec

from fmeakit.model import Doubt
from fmeakit.worksheet.fields import IMPORTED

# A line is made from its cells in this order. Rates and the like come last, as most tables stop short of them.
ORDER = sorted(IMPORTED, key=lambda name: bool(IMPORTED[name].carried and IMPORTED[name].holder != "element"))

if TYPE_CHECKING:

    class Line(msgspec.Struct):
        """`more` holds the lines below that only add an effect or an action. `link` is the row's id, if it has one."""

        line: int
        custom: dict[str, str]
        more: tuple["Line", ...]
        doubts: tuple[Doubt, ...]
        link: str

        def __init__(self, line: int, *cells: str, **named: Any) -> None: ...
        def __getattr__(self, field: str) -> str: ...
        def __setattr__(self, field: str, value: Any) -> None: ...

else:
    _OTHERS = [("custom", dict, {}), ("more", tuple, ()), ("doubts", tuple, ()), ("link", str, "")]
    Line = msgspec.defstruct("Line", [("line", int), *((name, str, "") for name in ORDER), *_OTHERS], gc=False)
