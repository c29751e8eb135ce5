"""Where the nodes go in the drawing."""

from collections import defaultdict
from collections.abc import Mapping
from math import cos, sin, tau

from engine.formats.importing.answers import Remarks
from engine.formats.network import FileNode, Point
from engine.phrases import plural, quoted

_FAN_RADIUS = 0.04  # of the drawing's size


def places(nodes: Mapping[str, FileNode], remarks: Remarks) -> dict[str, dict[str, float]]:
    """Each node's `x` and `y`, if it has them. Nodes on one spot fan out, or all but one would be hidden."""
    spots: dict[Point, list[str]] = defaultdict(list)
    for name, node in nodes.items():
        if node.position:
            spots[node.position].append(name)
    radius = _FAN_RADIUS * max((max(axis) - min(axis) for axis in zip(*spots, strict=True)), default=0)
    placed = {}
    for (x, y), names in spots.items():
        reach = radius if len(names) > 1 else 0
        for turn, name in enumerate(names):
            angle = tau * turn / len(names)
            placed[name] = {"x": round(x + reach * cos(angle), 6), "y": round(y + reach * sin(angle), 6)}
    if radius and len(spots) < len(placed):
        remarks.note("Moved apart, in the drawing only, nodes that are on one spot.")
    if placed and (unplaced := [name for name in nodes if name not in placed]):
        remarks.note(f"The file gives no position for {plural(len(unplaced), 'node')}: {quoted(unplaced)}.")
    return placed
