"""What the graph formats share: labels, positions and directions among loose attributes."""

import html
import re
from collections.abc import Collection, Iterable, Mapping
from html.entities import html5
from typing import Any

from engine.formats.cells import Cell, cell_text, plain_float
from engine.formats.headings import read_heading
from engine.formats.network import FileLink, FileNode, Network, Point
from engine.phrases import plural, quoted

_ENTITY = re.compile(r"&(#\d{1,7}|#[xX][\da-fA-F]{1,6}|\w{1,32});")


def unescaped(text: str) -> str:
    """Text with HTML entities decoded, but only those that end in a semicolon.

    `html.unescape` alone would turn `Fibre&microwave` into `Fibreµwave`.
    """
    return _ENTITY.sub(
        lambda match: html.unescape(match[0]) if match[1][0] == "#" else html5.get(f"{match[1]};", match[0]),
        text,
    )


def json_cells(entry: Mapping[str, Any]) -> dict[str, Cell]:
    cells: dict[str, Cell] = {}
    for key, value in entry.items():
        if isinstance(value, str | int | float):
            cells[cell_text(key)] = value if isinstance(value, float) else str(value)
        elif isinstance(value, list | tuple) and may_list(cell_text(key)):
            names = (part if isinstance(part, float) else str(part) for part in value)
            cells[cell_text(key)] = "; ".join(map(cell_text, names))
    return cells


def may_list(attribute: str) -> bool:
    """Whether an attribute can have several values, as a link can be in several shared-risk groups."""
    heading = read_heading(attribute)
    return heading is not None and heading.role == "shared_risk"


def point(x: Cell | None, y: Cell | None, *, y_down: bool = False) -> Point | None:
    across, up = plain_float("" if x is None else x), plain_float("" if y is None else y)
    if across is None or up is None:
        return None
    return across, 0.0 - up if y_down else up


def on_globe(points: Collection[Point]) -> bool:
    """Whether unlabelled coordinates can be degrees. Pixels are out of range, or all whole numbers."""
    in_range = all(abs(x) <= 180 and abs(y) <= 90 for x, y in points)
    return in_range and not all(x.is_integer() and y.is_integer() for x, y in points)


def own_id(link_id: str | None) -> dict[str, Cell]:
    """A link's id as a cell, unless it is a serial number, which says less than its ends do."""
    return {"id": link_id} if link_id and not re.fullmatch(r"(n\d+::)*e?\d+", link_id) else {}


def graph_network(
    file_format: str, name: str, nodes: list[FileNode], links: list[FileLink], one_way: Iterable[bool]
) -> Network:
    """A graph file's nodes and links as a `Network`, with labels and positions taken from the nodes' cells.

    `one_way` says for each link whether it has a direction.
    """
    network = Network(file_format, links, nodes, name)
    globe = [
        _coordinates(node.cells, ("longitude", "lon", "lng", "long"), ("latitude", "lat")) for node in nodes
    ]
    network.geographic = any(globe)
    for node, degrees in zip(nodes, globe, strict=True):
        node.label = node.label or cell_text(_first(node.cells, ("label", "name")) or "")
        drawn = node.position or _coordinates(node.cells, ("x",), ("y",))
        node.position = degrees if network.geographic else drawn
    for link, is_one_way in zip(links, one_way, strict=True):
        link.one_way = is_one_way
    network.directed = all(link.one_way for link in links)
    listed = {node.key for node in nodes}
    unlisted = dict.fromkeys(end for link in links for end in link.ends or () if end not in listed)
    if unlisted:
        nodes += map(FileNode, unlisted)
        network.notes.append(
            f"Added {plural(len(unlisted), 'node')} that only links name: {quoted(unlisted)}."
        )
    return network


def _first(cells: Mapping[str, Cell], names: Iterable[str]) -> Cell | None:
    by_lower_case = {name.lower(): cell for name, cell in cells.items() if cell != ""}
    return next((by_lower_case[name] for name in names if name in by_lower_case), None)


def _coordinates(cells: Mapping[str, Cell], x_names: Iterable[str], y_names: Iterable[str]) -> Point | None:
    return point(_first(cells, x_names), _first(cells, y_names))
