"""The up condition as a reliability block diagram. A wire enters and leaves each part at half height."""

import math
from collections.abc import Sequence
from itertools import pairwise

from engine.model.conditions import AllOf, AnyOf, AtLeast, Condition, Connected, Flow, GroupUp, named_groups
from engine.model.system import Group, Model
from engine.phrases import LABEL, shortened
from engine.reporting.pictures.drawing import Drawing, flowed, stacked, text, tooltip, wire
from engine.reporting.pictures.marks import Marks, legend, sleeve
from engine.reporting.pictures.paint import BADGE_HEIGHT, Highlight, Paint, with_hint

_GAP, _EDGE = 14, 6
_BLOCK_HEIGHT = 44
_LETTER_WIDTH = 7
_MOST_DOTS = 12
_MOST_PARTS, _MOST_LOOSE = 60, 12
_NARROWEST_LINE = 380  # of loose blocks, or of the legend
_LONGEST_ROW = 12  # of a series within another condition


def block_diagram(model: Model, paint: Paint, thumbnail: bool) -> Drawing:
    condition, marks = model.up_when, Marks.of_model(model)
    parts = _parts(condition.parts if isinstance(condition, AllOf) else [condition], model, paint, marks)
    rows, first, last = _in_rows(parts)
    # A badge stands on its block's top edge, and a sleeve goes round it.
    edge = 2 + max(BADGE_HEIGHT / 2 * bool(paint.groups), 3 * bool(model.features))
    markup = rows.at(0, edge)
    for x, y in ((_EDGE, first + edge), (rows.width - _EDGE, last + edge)):
        markup += f'<circle class="terminal" cx="{x:.1f}" cy="{y:.1f}" r="4"/>'
    drawings = [Drawing(markup, rows.width, rows.height + edge + (6 if model.features else 2))]
    named, width = set(named_groups(condition)), max(rows.width, _NARROWEST_LINE)
    if model.features and (outside := [group for group in model.groups if group.id not in named]):
        drawings.append(loose_blocks(outside, paint, marks, width, _MOST_LOOSE))
    return stacked([*drawings, *([] if thumbnail else legend(marks, paint, width))], _GAP)


def loose_blocks(groups: Sequence[Group], paint: Paint, marks: Marks, width: float, most: int) -> Drawing:
    """Blocks with no wires, for groups that the picture has no other place for. Painted ones come first."""
    shown = sorted(groups, key=lambda group: group.id not in paint.groups)[:most]
    blocks = [group_block(group, paint, marks) for group in shown]
    if left_out := len(groups) - len(blocks):
        blocks.append(Drawing(text(30, 22, f"{left_out:,} more", "note"), 60, _BLOCK_HEIGHT))
    rows = flowed(blocks, width, 12 if marks.colours else 8, _GAP)
    return Drawing(rows.markup, rows.width, rows.height + (5 if marks.colours or marks.depots else 2))


def group_block(group: Group, paint: Paint, marks: Marks, *, counted: bool = False) -> Drawing:
    """A group's block, with a dot for each unit. Needed units are filled; under `at_least` all are."""
    need, highlight = group.count if counted else group.need, paint.groups.get(group.id)
    summary = f"{group.count:,} units" if counted else f"needs {need:,} of {group.count:,}"
    width, inside = _lines(group.id, summary) if group.count > _MOST_DOTS else _dots(group, need)
    markup = _box(width, highlight, " standby" * (group.id in marks.standby)) + inside
    if symbol := marks.symbol_of(group.id):
        markup += text(8, _BLOCK_HEIGHT - 10, symbol, "depot")
    words = with_hint(f"{group.id}: {summary}{marks.remarks(group.id)}", highlight)
    markup = tooltip(words, markup, group.id)
    return Drawing(_with_sleeves(group.id, markup, width, paint, marks), width, _BLOCK_HEIGHT)


def _with_sleeves(name: str, block: str, width: float, paint: Paint, marks: Marks) -> str:
    """A needed block is ringed in its colour, and one that needs it is underlined in the same."""
    ring = f"M3,3H{width - 3:.1f}V{_BLOCK_HEIGHT - 3}H3Z"
    below = sleeve(name, ring, "", marks, paint, "ring") if name in marks.colours else ""
    direct, above = marks.sleeves_of(name), ""
    for at, needed in enumerate(marks.behind(name)):
        below += sleeve(needed, "", ring, marks, paint, "ring")
        if at < len(direct):
            step = (width - 12) / len(direct)
            bar = f"M{9 + at * step:.1f},{_BLOCK_HEIGHT}h{max(step - 6, 0):.1f}"
            above += sleeve(needed, bar, "", marks, paint, "thin")
    return below + block + above


def _dots(group: Group, need: int) -> tuple[float, str]:
    """The width of a block with a name and a dot for each unit, and the markup of those."""
    label = shortened(group.id, LABEL)
    rows = 1 if group.count <= _MOST_DOTS / 2 else 2
    per_row = math.ceil(group.count / rows)
    width = max(_LETTER_WIDTH * len(label), 9 * per_row, 30) + 18
    dots = "".join(
        f'<circle class="{"needed" if unit < need else "spare"}" r="2.8" '
        f'cx="{width / 2 + 9 * (unit % per_row - (per_row - 1) / 2):.1f}" '
        f'cy="{36 - 4 * rows + 8 * (unit // per_row)}"/>'
        for unit in range(group.count)
    )
    return width, text(width / 2, 15, label) + dots


def _lines(title: str, note: str) -> tuple[float, str]:
    """The width of a block with two lines of text, and the markup of those."""
    upper, lower = shortened(title, LABEL), shortened(note, LABEL)
    width = _LETTER_WIDTH * max(len(upper), len(lower)) + 14
    return width, text(width / 2, 15, upper) + text(width / 2, 31, lower, "note")


def _draw(condition: Condition, model: Model, paint: Paint, marks: Marks, counted: bool) -> Drawing:
    match condition:
        case GroupUp(name):
            return group_block(model.groups[model.index[name]], paint, marks, counted=counted)
        case AllOf(parts):
            return (_series if len(parts) <= _LONGEST_ROW else _folded)(_parts(parts, model, paint, marks))
        case AnyOf(parts):
            return _parallel(_parts(parts, model, paint, marks))
        case AtLeast(total, parts):
            most = sum(model.groups[model.index[p.id]].count if isinstance(p, GroupUp) else 1 for p in parts)
            return _framed(
                _parts(parts, model, paint, marks, counted=True), f"at least {total:,} of {most:,}"
            )
        case Connected(nodes):
            return _block("connected", ", ".join(nodes))
        case Flow(source, sink, demand):
            return _block(f"flow ≥ {demand:g}", f"{source} → {sink}")


def _parts(
    conditions: Sequence[Condition], model: Model, paint: Paint, marks: Marks, *, counted: bool = False
) -> list[Drawing]:
    drawn = [_draw(condition, model, paint, marks, counted) for condition in conditions[:_MOST_PARTS]]
    left_out = len(conditions) - len(drawn)
    return [*drawn, _block("…", f"{left_out:,} more")] if left_out else drawn


def _box(width: float, highlight: Highlight | None, style: str = "") -> str:
    shape = f'width="{width:.1f}" height="{_BLOCK_HEIGHT}" rx="7"'
    box = f'<rect class="block{style}" {shape}/>'
    if highlight:
        box += f'<rect class="painted-block" {shape} fill="{highlight.colour}" stroke="{highlight.colour}"/>'
        box += highlight.badge(width + 6 - highlight.badge_width / 2, -1)
    return box


def _block(title: str, note: str) -> Drawing:
    width, inside = _lines(title, note)
    return Drawing(tooltip(f"{title}: {note}", _box(width, None) + inside), width, _BLOCK_HEIGHT)


def _series(parts: list[Drawing]) -> Drawing:
    height = max(part.height for part in parts)
    markup, left = "", 0.0
    for part in parts:
        if left:
            markup += wire((left - _GAP, height / 2), (left, height / 2))
        markup += part.at(left, (height - part.height) / 2)
        left += part.width + _GAP
    return Drawing(markup, left - _GAP, height)


def _in_rows(parts: list[Drawing]) -> tuple[Drawing, float, float]:
    """A series set like lines of text, and the heights at which its wire enters and leaves."""
    per_row = max(4, math.ceil(math.sqrt(1.5 * len(parts))))
    rows = [_series(parts[start : start + per_row]) for start in range(0, len(parts), per_row)]
    width = max(row.width for row in rows) + 4 * _GAP
    markup, top, wire_ends = "", 0.0, []
    for row in rows:
        markup += row.at(2 * _GAP, top)
        wire_ends.append((2 * _GAP + row.width, top + row.height / 2, top + row.height + _GAP))
        top += row.height + 2 * _GAP
    for (right, level, between), (_, below, _) in pairwise(wire_ends):
        turn = [(width - _GAP, level), (width - _GAP, between), (_GAP, between), (_GAP, below)]
        markup += wire((right, level), *turn, (2 * _GAP, below))
    first, (right, last, _) = wire_ends[0][1], wire_ends[-1]
    markup += wire((_EDGE, first), (2 * _GAP, first)) + wire((right, last), (width - _EDGE, last))
    return Drawing(markup, width, top - 2 * _GAP), first, last


def _folded(parts: list[Drawing]) -> Drawing:
    rows, first, last = _in_rows(parts)
    level, right = rows.height / 2, rows.width - _EDGE
    entering = wire((0, level), (_EDGE, level), (_EDGE, first))
    leaving = wire((right, last), (right, level), (rows.width, level))
    return Drawing(entering + rows.markup + leaving, rows.width, rows.height)


def _parallel(parts: list[Drawing]) -> Drawing:
    width = max(part.width for part in parts) + 2 * _GAP
    height = sum(part.height + _GAP for part in parts) - _GAP
    markup, top = "", 0.0
    for part in parts:
        left, level = (width - part.width) / 2, top + part.height / 2
        markup += wire((0, height / 2), (0, level), (left, level))
        markup += wire((width - left, level), (width, level), (width, height / 2))
        markup += part.at(left, top)
        top += part.height + _GAP
    return Drawing(markup, width, height)


def _framed(parts: list[Drawing], title: str) -> Drawing:
    columns = math.ceil(math.sqrt(2 * len(parts)))
    cell_width = max(part.width for part in parts) + 8
    cell_height = max(part.height for part in parts) + 8
    width = max(columns * cell_width, _LETTER_WIDTH * len(title)) + 12
    height = math.ceil(len(parts) / columns) * cell_height + 32
    markup = f'<rect class="frame" width="{width:.1f}" height="{height:.1f}" rx="9"/>'
    markup += text(width / 2, 14, title)
    for position, part in enumerate(parts):
        row, column = divmod(position, columns)
        centre = width / 2 + (column - (columns - 1) / 2) * cell_width
        markup += part.at(centre - part.width / 2, 26 + (row + 0.5) * cell_height - part.height / 2)
    return Drawing(markup, width, height)
