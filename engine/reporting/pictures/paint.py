"""What to pick out in a model's picture, and how strongly."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.analysis.weak_points.levers import WeakPoint
from engine.reporting.pictures.colours import heat_colour
from engine.reporting.pictures.drawing import text

BADGE_HEIGHT = 20


class Highlight(NamedTuple):
    strength: float  # from 0, pale and thin, to 1, dark and thick
    label: str = ""  # a few characters, such as a rank, shown on a badge
    hint: str = ""  # added to the part's tooltip

    @property
    def colour(self) -> str:
        return heat_colour(self.strength)

    @property
    def text_style(self) -> str:
        """The class of text that can be read on its colour."""
        return "on-dark" if self.strength > 0.6 else "on-pale"

    @property
    def badge_width(self) -> float:
        return max(BADGE_HEIGHT, 7 * len(self.label) + 10)

    def badge(self, x: float, y: float) -> str:
        """The label's markup, centred on this point. Empty if there is no label."""
        if not self.label:
            return ""
        box = (
            f'<rect class="badge" x="{x - self.badge_width / 2:.1f}" y="{y - BADGE_HEIGHT / 2:.1f}" '
            f'width="{self.badge_width}" height="{BADGE_HEIGHT}" rx="5" '
            f'fill="{self.colour}"/>'
        )
        return box + text(x, y, self.label, self.text_style)


@dataclass(frozen=True)
class Paint:
    """Highlights by id. A group is a link, a node that can fail or a component; `nodes` may hold any node."""

    groups: Mapping[str, Highlight] = field(default_factory=dict)
    nodes: Mapping[str, Highlight] = field(default_factory=dict)

    @classmethod
    def of_weak_points(cls, points: Sequence[WeakPoint]) -> "Paint":
        """A group that stands for several of the weak points has each number, and the first's colour."""
        groups: dict[str, Highlight] = {}
        for point, highlight in zip(points, ranked_highlights(points), strict=True):
            for name in point.lever.painted:
                first = groups.get(name)
                groups[name] = (
                    first._replace(label=f"{first.label}, {highlight.label}") if first else highlight
                )
        return cls(groups)


def ranked_highlights(points: Sequence[WeakPoint]) -> list[Highlight]:
    """The weak points numbered from 1. Colour goes by elasticity, so that equally weak ones look alike."""
    sizes = [point.elasticity.estimate or 0 for point in points]
    return [Highlight(0.25 + 0.55 * size / max(sizes), str(rank)) for rank, size in enumerate(sizes, 1)]


UNPAINTED = Paint()


def with_hint(words: str, highlight: Highlight | None) -> str:
    """A part's tooltip, with its highlight's hint on a second line."""
    return f"{words}\n{highlight.hint}" if highlight and highlight.hint else words
