"""The structure tree and the failure net. A large study is drawn in part, and the caption says which."""

import math
from collections import Counter, defaultdict

from fmeakit.i18n import _
from fmeakit.methods.entry import Entry
from fmeakit.methods.worksheet import Worksheet
from fmeakit.model import Element
from fmeakit.model.criteria import rating_text
from fmeakit.model.study import in_order
from fmeakit.views.charts.drawing import ALERT, FONT_SIZE, GRID, INK, MUTED, Chart, box, chart, label, line, text
from fmeakit.views.text.measure import fitting

_LINES_IN_A_TREE, _MOST_TREES, _DEEPEST = 24, 6, 10
_NODES_IN_A_COLUMN = 12


def structure_trees(worksheet: Worksheet) -> list[Chart]:
    children: defaultdict[str | None, list[Element]] = defaultdict(list)
    for element in in_order(worksheet.study.elements.values()):
        children[element.parent].append(element)
    listed: list[tuple[int, Element]] = []
    pending = [(0, element) for element in reversed(children[None])]
    while pending:
        depth, element = pending.pop()
        listed.append((depth, element))
        pending += [(depth + 1, child) for child in reversed(children[element.id])]
    total, room = len(listed), _LINES_IN_A_TREE * _MOST_TREES
    by_depth = Counter(depth for depth, _element in listed)
    deepest = max(
        (depth for depth in range(_DEEPEST) if sum(by_depth[each] for each in range(depth + 1)) <= room), default=0
    )
    listed = [pair for pair in listed if pair[0] <= deepest][:room]
    caption = _("The first {shown} of {total} elements, from the top level down.").format(
        shown=len(listed), total=total
    )
    modes = Counter(element for element, _mode in {(entry.element, entry.mode.id) for entry in worksheet.entries})
    urgent = {entry.element for entry in worksheet.entries if entry.risk.needs_action}

    charts, length = [], math.ceil(len(listed) / (math.ceil(len(listed) / _LINES_IN_A_TREE) or 1)) or 1
    for start in range(0, len(listed), length):
        page, shapes = listed[start : start + length], []
        latest: dict[int, float] = {}
        for at, (depth, element) in enumerate(page):
            x, y = 6 + 18 * depth, 28 + 18 * at
            if depth:
                shapes.append(line((x - 14, latest.get(depth - 1, 14) + 5), (x - 14, y), (x - 1, y)))
            latest[depth] = y
            shapes.append(box(x, y - 4, 8, 8, ALERT if element.id in urgent else "#fff", INK))
            shapes.append(
                label(
                    x + 14,
                    y + 4,
                    f"{element.code} {element.name}" if element.code not in element.name else element.name,
                    300 - x,
                )
            )
            shapes.append(text(350, y + 4, str(modes[element.id] or ""), "end", MUTED))
        shapes.append(text(350, 12, _("Failure modes"), "end", MUTED))
        note = _("A filled square marks an element with a row that needs action.") if not start else ""
        charts.append(
            chart(
                _("Structure tree"),
                354,
                24 + 18 * len(page),
                shapes,
                f"{note} {caption}" if len(listed) < total and not start else note,
            )
        )
    return charts


def failure_net(worksheet: Worksheet) -> Chart | None:
    """The most urgent rows, from cause through mode to effect, for as long as they fit."""
    columns: list[dict[str, str]] = [{}, {}, {}]
    edges: set[tuple[int, str, str]] = set()
    drawn: list[Entry] = []
    scale = worksheet.study.criteria.s
    for entry in worksheet.ranked():
        mode, net = entry.mode.id, worksheet.net(entry.link.scenario)
        effects = [
            worksheet.study.failures[each] for each in net.nearest(mode, entry.link.rated_for)[:_NODES_IN_A_COLUMN]
        ]
        nodes = [
            {entry.cause.id: worksheet.cause_text(entry) or ""} if entry.cause else {},
            {mode: ": ".join(filter(None, (entry.item, entry.mode.text)))},
            {
                each.id: (f"S {s} · " if (s := rating_text(net.severity(each.id), scale)) else "") + each.text
                for each in effects
            },
        ]
        if any(len(column | new) > _NODES_IN_A_COLUMN for column, new in zip(columns, nodes, strict=True)):
            break
        columns = [column | new for column, new in zip(columns, nodes, strict=True)]
        edges |= {(0, cause, mode) for cause in nodes[0]} | {(1, mode, effect) for effect in nodes[2]}
        drawn.append(entry)
    if not edges:
        return None
    # Causes stand in the order of their modes, so that few lines cross.
    order = list(columns[1])
    columns[0] = dict(
        sorted(
            columns[0].items(), key=lambda node: min(order.index(b) for at, a, b in edges if (at, a) == (0, node[0]))
        )
    )
    width, gap, step = 250, 55, 38
    height = step * max(map(len, columns))
    places = [{node: 22 + height * (at + 0.5) / len(column) for at, node in enumerate(column)} for column in columns]
    urgent = {entry.mode.id for entry in drawn if entry.risk.needs_action}
    shapes = [
        line((1 + at * (width + gap) + width, places[at][a]), (1 + (at + 1) * (width + gap), places[at + 1][b]))
        for at, a, b in sorted(edges)
    ]
    for at, (heading, column) in enumerate(zip((_("Cause"), _("Failure mode"), _("Effect")), columns, strict=True)):
        x = 1 + at * (width + gap)
        shapes.append(text(x + width / 2, 13, heading if column else "", "middle", MUTED))
        for node, words in column.items():
            y, alert = places[at][node], at == 1 and node in urgent
            shapes.append(box(x, y - 16, width, 32, ALERT if alert else "#f3f5f8", GRID))
            lines = _two_lines(" ".join(words[:300].split()), (width - 12) / FONT_SIZE)
            shapes += [
                label(x + 6, y + 4 + 13 * (row - (len(lines) - 1) / 2), each, width - 12, fill="#fff" if alert else INK)
                for row, each in enumerate(lines)
            ]
    caption = _("A dark mode needs action.")
    if len(drawn) < len(worksheet.entries):
        caption += " " + _("The {shown} most urgent of {total} rows.").format(
            shown=len(drawn), total=len(worksheet.entries)
        )
    return chart(_("Failure net"), 3 * width + 2 * gap + 2, height + 26, shapes, caption)


def _two_lines(words: str, room: float) -> list[str]:
    count = fitting(words, room)
    cut = words.rfind(" ", 0, count + 1)
    return [words] if count == len(words) else [words[: cut if cut > 0 else count], words[cut if cut > 0 else count :]]
