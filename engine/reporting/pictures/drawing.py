"""Pieces of SVG that both kinds of picture are made of."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape


@dataclass(frozen=True)
class Drawing:
    """Markup with its top left corner at the origin."""

    markup: str
    width: float
    height: float

    def at(self, x: float, y: float) -> str:
        return f'<g transform="translate({x:.1f} {y:.1f})">{self.markup}</g>'


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" class="{style}">{escape(words)}</text>'


def wire(*corners: tuple[float, float]) -> str:
    return f'<polyline class="wire" points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in corners)}"/>'


def tooltip(words: str, markup: str, group_id: str | None = None) -> str:
    """Wraps markup in a group with a tooltip. `group_id` lets a script tell which one was clicked."""
    named = "" if group_id is None else f' data-id="{escape(group_id)}"'
    return f"<g{named}><title>{escape(words)}</title>{markup}</g>"


def stacked(drawings: Sequence[Drawing], gap: float) -> Drawing:
    """The drawings one below the other, centred."""
    if len(drawings) == 1:
        return drawings[0]
    width, markup, top = max(each.width for each in drawings), "", 0.0
    for each in drawings:
        markup += each.at((width - each.width) / 2, top)
        top += each.height + gap
    return Drawing(markup, width, top - gap)


def flowed(drawings: Sequence[Drawing], width: float, gap: float, line_gap: float) -> Drawing:
    """The drawings set like centred lines of text, with a margin of `gap` on either side."""
    lines: list[Drawing] = []
    for each in drawings:
        if not lines or lines[-1].width + each.width > width:
            lines.append(Drawing("", gap, 0))
        line = lines[-1]
        markup = line.markup + each.at(line.width, 0)
        lines[-1] = Drawing(markup, line.width + each.width + gap, max(line.height, each.height))
    return stacked(lines, line_gap)
