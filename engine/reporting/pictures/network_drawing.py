"""A model's network: terminals filled, nodes that can fail square, links of several units doubled."""

import cmath
import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from statistics import median

from engine.model.conditions import terminals
from engine.model.system import Group, Model
from engine.phrases import shortened
from engine.reporting.pictures.block_diagram import loose_blocks
from engine.reporting.pictures.drawing import Drawing, stacked, text, tooltip
from engine.reporting.pictures.labels import Box, place_labels
from engine.reporting.pictures.marks import Marks, legend, sleeve
from engine.reporting.pictures.paint import BADGE_HEIGHT, Highlight, Paint, with_hint

# Places are complex numbers, which makes the geometry short.
Places = dict[str, complex]
# The path along a link or round a node, between two fractions of the way.
Route = Callable[[float, float], str]

_WIDEST = 2.2  # width over height
_MOST_LABELS = 60
_NARROWEST_LINE = 380  # of components, or of the legend
_DEPOT_AT = 0.68  # of the way along a link, clear of the badge and the arrow
_ROOM_FOR_A_BADGE = 70
_ARROW = 7  # from its middle to its tip
_FAN_GAP, _NARROWEST_FAN = 14, 45


def network_drawing(
    model: Model, height: float, width: float | None, thumbnail: bool, paint: Paint
) -> Drawing:
    marks = Marks.of_model(model)
    failing = {group.id for group in model.groups if group.kind == "node"}
    labelled = len(model.nodes) <= (12 if thumbnail else _MOST_LABELS)
    inside = labelled and all(len(node.id) <= 2 for node in model.nodes)
    margin = complex(44, 24) if (labelled and not inside) or paint.groups else complex(14, 14)
    places, size = _fitted(_places(model), height, width, margin)
    bundles: dict[frozenset[str], list[tuple[Group, str, str]]] = defaultdict(list)
    for link in model.links:
        if link.ends:
            bundles[frozenset(link.ends)].append((link, *link.ends))
    typical = median(abs(places[one] - places[other]) for one, other in bundles)
    radius = 11.0 if inside else min(7.0, max(1.0, typical / 6))

    markup = ""
    middles = []
    routes: dict[str, Route] = {}
    symbols: Places = {}
    badges: list[tuple[Highlight, complex]] = []
    for ends, bundle in bundles.items():
        first, last = (places[name] for name in sorted(ends))
        for (link, tail, head), middle in zip(bundle, _fan(first, last, len(bundle)), strict=True):
            highlight = paint.groups.get(link.id)
            markup += _link(link, places[tail], places[head], middle, model.directed, highlight, marks)
            middles.append(middle)
            if link.id in marks.needs:
                routes[link.id] = partial(_piece, places[tail], places[head], middle)
            if link.id in marks.depots:
                bow = 4 * _DEPOT_AT * (1 - _DEPOT_AT) * (middle - (first + last) / 2)
                symbols[link.id] = first + (last - first) * _DEPOT_AT + bow
            if highlight and highlight.label:
                others = [place for name, place in places.items() if name not in ends]
                others += [place for _, place in badges]
                badges.append((highlight, _badge_place(first, last, middle, others, model.directed)))
    marked = set(terminals(model.up_when))
    special = marked if len(marked) < len(places) else set()
    boxes = {}
    for name, place in places.items():
        highlight = paint.nodes.get(name) or (paint.groups.get(name) if name in failing else None)
        own = max(radius, 4) if name in special or highlight else radius
        own += 3 * highlight.strength if highlight else 0
        boxes[name] = Box(place, (2 + 2j) * own)
        markup += _node(name, place, own, name in marked, name in failing, highlight, marks)
        if name in failing and name in marks.needs:
            routes[name] = partial(_arc, place, own + 2)
        if name in failing and name in marks.depots:
            symbols[name] = place + (-1 + 1j) * (own + 2)
        if inside:
            style = highlight.text_style if highlight else "on-dark" * (name in marked)
            markup += text(place.real, place.imag, name, style)
        if highlight and highlight.label:
            badges.append((highlight, place + (1 - 1j) * (own + 4)))
    style = "thin" * (typical < _ROOM_FOR_A_BADGE)
    markup = _sleeves(routes, marks, paint, f"along {style}") + markup
    for name, place in () if thumbnail else symbols.items():
        markup += text(place.real, place.imag, marks.symbol_of(name), f"depot {style}")
    markup += "".join(highlight.badge(place.real, place.imag) for highlight, place in badges)
    if not inside and (labelled or not thumbnail):
        # A large network names only the nodes that its service is about.
        # Those in a crowd choose early, while there is still room.
        names = sorted(
            places if labelled else special,
            key=lambda name: (name not in special, -_crowding(name, places), name),
        )
        covered = [Box(place, complex(each.badge_width, BADGE_HEIGHT)) for each, place in badges]
        wires = [(places[one], places[other]) for one, other in map(sorted, bundles)] if labelled else []
        wanted = [(shortened(name, 14), boxes[name]) for name in names[:_MOST_LABELS]]
        obstacles = [box for name, box in boxes.items() if labelled or name in special]
        for words, box in place_labels(wanted, [*obstacles, *covered], wires, size):
            markup += text(box.centre.real, box.centre.imag, words, "label")
    network = _with_room_for(middles, Drawing(markup, size.real, size.imag))
    key = [] if thumbnail else legend(marks, paint, max(network.width, _NARROWEST_LINE))
    return stacked([_with_components(network, model, paint, marks), *key], 8)


def _places(model: Model) -> Places:
    """Where the editor's canvas puts the nodes, unless that is all on one spot."""
    given = {n.id: complex(n.x, n.y) for n in model.nodes if n.x is not None and n.y is not None}
    if len(given) == len(model.nodes) and len(set(given.values())) > 1:
        return given
    from engine.editing.node_positions import automatic_layout, positions  # slow to import, and seldom needed

    sketch = {
        "nodes": [asdict(node) for node in model.nodes],
        "links": [{"from": link.ends[0], "to": link.ends[1]} for link in model.links if link.ends],
        "up_when": {"connected": list(terminals(model.up_when))},
    }
    places = positions(sketch)
    if len(set(places.values())) < 2:
        places = automatic_layout(sketch)
    return {name: complex(*place) for name, place in places.items()}


def _fitted(places: Places, height: float, width: float | None, margin: complex) -> tuple[Places, complex]:
    """The places on a sheet whose y grows downwards, and the sheet's size."""
    xs, ys = [place.real for place in places.values()], [place.imag for place in places.values()]
    corner, span = complex(min(xs), max(ys)), complex(max(xs) - min(xs), max(ys) - min(ys))
    scale = (height - 2 * margin.imag) / max(span.imag, span.real / _WIDEST)
    if width and span.real:
        scale = min(scale, (width - 2 * margin.real) / span.real)
    fitted = {name: (place - corner).conjugate() * scale + margin for name, place in places.items()}
    return fitted, span * scale + 2 * margin


def _xy(place: complex) -> str:
    return f"{place.real:.1f},{place.imag:.1f}"


def _fan(start: complex, end: complex, count: int) -> list[complex]:
    """The middles of parallel links. Together they are at most half as wide as long, unless very short."""
    length = abs(end - start)
    gap = min(max(_FAN_GAP, length / 20), max(_NARROWEST_FAN, length / 2) / count)
    across = 1j * (end - start) / (length or 1)
    return [(start + end) / 2 + across * gap * (position - (count - 1) / 2) for position in range(count)]


def _crowding(name: str, places: Places) -> float:
    return sum(1 / (abs(place - places[name]) + 1) ** 2 for place in places.values())


def _badge_place(
    start: complex, end: complex, middle: complex, others: list[complex], directed: bool
) -> complex:
    """On the link; or on its emptier side, where the badge would hide a short link. It avoids the arrow."""
    length = abs(end - start)
    if length > _ROOM_FOR_A_BADGE:
        return middle + (end - start) / length * BADGE_HEIGHT * directed
    aside = 1j * (end - start) / (length or 1) * 0.8 * BADGE_HEIGHT
    return max(
        middle + aside,
        middle - aside,
        key=lambda place: min((abs(place - other) for other in others), default=0),
    )


def _with_room_for(middles: list[complex], sheet: Drawing) -> Drawing:
    """The drawing, enlarged for any fan of parallel links that reaches past the nodes."""
    xs, ys = [middle.real for middle in middles], [middle.imag for middle in middles]
    left, top = min(min(xs) - _ARROW, 0), min(min(ys) - _ARROW, 0)
    right, bottom = max(max(xs) + _ARROW, sheet.width), max(max(ys) + _ARROW, sheet.height)
    return Drawing(sheet.at(-left, -top), right - left, bottom - top)


def _link(
    link: Group,
    start: complex,
    end: complex,
    middle: complex,
    directed: bool,
    highlight: Highlight | None,
    marks: Marks,
) -> str:
    along = (end - start) / (abs(end - start) or 1)
    control = 2 * middle - (start + end) / 2
    path = f'd="M{_xy(start)}Q{_xy(control)} {_xy(end)}"'
    style = "wire standby" if link.id in marks.standby else "wire"
    markup = f'<path class="{style}" {path}/>'
    if link.count > 1:
        markup = f'<path class="{style}" style="stroke-width:4.4" {path}/>'
        markup += f'<path class="gap" stroke-width="2" {path}/>'
    if highlight:
        width = 2.5 + 4.5 * highlight.strength
        markup += (
            f'<path class="painted-wire" stroke="{highlight.colour}" stroke-width="{width:.1f}" {path}/>'
        )
    if directed:
        corners = " ".join(_xy(middle + along * corner) for corner in (_ARROW, -5 + 6j, -5 - 6j))
        markup += f'<polygon class="arrow" points="{corners}"/>'
    words = f"{link.id}: needs {link.need:,} of {link.count:,}{marks.remarks(link.id)}"
    return tooltip(with_hint(words, highlight), markup, link.id)


def _node(
    name: str,
    place: complex,
    radius: float,
    terminal: bool,
    can_fail: bool,
    highlight: Highlight | None,
    marks: Marks,
) -> str:
    look = f' style="fill:{highlight.colour};stroke:var(--line)"' if highlight else ""
    style = ("terminal" if terminal else "node") + " standby" * (can_fail and name in marks.standby)
    shape = (
        f'<rect class="{style}" x="{place.real - radius:.1f}" '
        f'y="{place.imag - radius:.1f}" width="{2 * radius:.1f}" height="{2 * radius:.1f}" '
        f'rx="{radius / 4 if can_fail else math.ceil(radius):.1f}"{look}/>'
    )
    return tooltip(
        with_hint(name + marks.remarks(name) * can_fail, highlight), shape, name if can_fail else None
    )


def _piece(start: complex, end: complex, middle: complex, first: float, last: float) -> str:
    """The path of a link between two fractions of its way. A piece of a Bézier curve is one itself."""
    control = 2 * middle - (start + end) / 2

    def blossom(s: float, t: float) -> str:
        return _xy((1 - s) * (1 - t) * start + (s + t - 2 * s * t) * control + s * t * end)

    return f"M{blossom(first, first)}Q{blossom(first, last)} {blossom(last, last)}"


def _arc(centre: complex, radius: float, first: float, last: float) -> str:
    """The path round a node between two fractions of a turn, in two halves so that it can be a whole one."""
    turns = (first, (first + last) / 2, last)
    start, *further = (_xy(centre + cmath.rect(radius, 2 * math.pi * turn)) for turn in turns)
    return f"M{start}" + "".join(f"A{radius:.1f},{radius:.1f} 0 0 1 {point}" for point in further)


def _sleeves(routes: dict[str, Route], marks: Marks, paint: Paint, style: str) -> str:
    """A sleeve for each needed group, along all that needs it. Several on one link share its length."""
    shown, unseen = defaultdict[str, str](str), defaultdict[str, str](str)
    for name, route in routes.items():
        direct = marks.sleeves_of(name)
        for at, needed in enumerate(direct):
            shown[needed] += route(at / len(direct), (at + 1) / len(direct))
        for needed in marks.behind(name)[len(direct) == 1 :]:
            unseen[needed] += route(0, 1)
    in_order = sorted({**shown, **unseen}, key=lambda needed: needed in paint.groups)  # painted ones on top
    return "".join(sleeve(needed, shown[needed], unseen[needed], marks, paint, style) for needed in in_order)


def _with_components(network: Drawing, model: Model, paint: Paint, marks: Marks) -> Drawing:
    """The network with the groups that are not part of it below. A plain duct's sleeve stands for it."""
    ducts = {needed for link in model.links for needed in marks.sleeves_of(link.id)} - paint.groups.keys()
    components = [
        group
        for group in model.groups
        if group.kind == "component" and not (group.id in ducts and group.count == 1)
    ]
    if not components:
        return network
    width, most = (max(network.width, _NARROWEST_LINE), 12) if model.features else (math.inf, 6)
    return stacked(
        [network, loose_blocks(components, paint, marks, width, most)], 2 if model.features else -10
    )
