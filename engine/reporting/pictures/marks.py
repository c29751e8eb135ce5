"""How a picture shows dependencies: a coloured sleeve for a duct, dots for standby, a symbol for a depot.

The editor's canvas uses the same `Marks`, so that a duct has one colour on every page.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import cycle
from typing import Literal, NamedTuple

from engine.model.conditions import named_groups
from engine.model.system import Model
from engine.phrases import LABEL, shortened, some
from engine.reporting.pictures.colours import SLEEVES
from engine.reporting.pictures.drawing import Drawing, flowed, text, tooltip
from engine.reporting.pictures.paint import Paint, with_hint

_SYMBOLS = "▲◆■▼★✚"
_MOST_NAMED_SLEEVES, _MOST_NAMED_DEPOTS = 4, 8  # in the legend
_MOST_SLEEVES = 6  # on one part
_LETTER_WIDTH, _LINE_HEIGHT, _SAMPLE_WIDTH = 6.2, 16, 22


class LegendEntry(NamedTuple):
    kind: Literal["sleeve", "standby", "depot"]
    words: str
    sample: str = ""  # a sleeve's colour, or a depot's symbol
    id: str = ""  # of a sleeve's group, unless it stands for many


@dataclass(frozen=True)
class Marks:
    """Each mapping is by a group's id, in the model's order."""

    needs: Mapping[str, Sequence[str]] = field(default_factory=dict)  # the groups that `depends_on` names
    standby: Collection[str] = ()
    depots: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of_model(cls, model: Model) -> "Marks":
        return cls(
            {group.id: named_groups(group.depends_on) for group in model.groups if group.depends_on},
            {group.id for group in model.groups if group.standby_for},
            {group.id: group.pool for group in model.groups if group.pool},
        )

    @cached_property
    def colours(self) -> dict[str, str]:
        """The colour of each group that another needs."""
        needed = dict.fromkeys(name for names in self.needs.values() for name in names)
        return dict(zip(needed, cycle(SLEEVES)))

    @cached_property
    def symbols(self) -> dict[str, str]:
        """Each depot's symbol. Past the last of those, they are numbered."""
        pools = enumerate(dict.fromkeys(self.depots.values()))
        return {pool: _SYMBOLS[at] if at < len(_SYMBOLS) else str(at + 1) for at, pool in pools}

    def symbol_of(self, name: str) -> str:
        return self.symbols[self.depots[name]] if name in self.depots else ""

    def sleeves_of(self, name: str) -> Sequence[str]:
        return self.needs.get(name, ())[:_MOST_SLEEVES]

    def behind(self, name: str) -> list[str]:
        """The groups that a group needs, and then those that they need, and so on."""
        found = list(self.sleeves_of(name))
        for needed in found:
            if len(found) < 2 * _MOST_SLEEVES:
                found += [further for further in self.sleeves_of(needed) if further not in found]
        return found

    def remarks(self, name: str) -> str:
        """What the marks on a group say, as further lines for its tooltip."""
        lines = [
            f"Needs {some(self.needs[name])}" if self.needs.get(name) else "",
            "On standby" * (name in self.standby),
            f"Depot {shortened(self.depots[name])}" if name in self.depots else "",
        ]
        return "".join(f"\n{line}" for line in lines if line)

    def legend(self) -> list[LegendEntry]:
        sleeves = [
            LegendEntry("sleeve", f"needs {shortened(name, LABEL)}", colour, name)
            for name, colour in self.colours.items()
        ]
        depots = [
            LegendEntry("depot", f"depot {shortened(pool, LABEL)}", symbol)
            for pool, symbol in self.symbols.items()
        ]
        if len(sleeves) > _MOST_NAMED_SLEEVES:
            words = f"shared risks: {len(sleeves):,}, each in its colour"
            sleeves = [LegendEntry("sleeve", words, sleeves[0].sample)]
        if (more := len(depots) - _MOST_NAMED_DEPOTS) > 1:
            depots[_MOST_NAMED_DEPOTS:] = [LegendEntry("depot", f"and {more:,} more")]
        return [*sleeves, *[LegendEntry("standby", "standby")] * bool(self.standby), *depots]


def sleeve(needed: str, shown: str, unseen: str, marks: Marks, paint: Paint, style: str = "") -> str:
    """The sleeve of a needed group along the path `shown`.

    The path `unseen` covers the rest of what the group takes down. It appears only while the group is
    painted, here or by a page's script.
    """
    highlight = paint.groups.get(needed)
    colour = highlight.colour if highlight else marks.colours[needed]
    classes = f"sleeve {style}{' hot' * bool(highlight)}"
    markup = "".join(
        f'<path class="{classes}{more}" stroke="{colour}" d="{path}"/>'
        for path, more in ((shown, ""), (unseen, " unseen"))
        if path
    )
    return tooltip(with_hint(f"{needed}: needed by the parts in its colour", highlight), markup, needed)


def legend(marks: Marks, paint: Paint, width: float) -> list[Drawing]:
    """The legend in lines of about this width; none for a model that has no marks."""
    entries = [_legend_entry(entry, marks, paint) for entry in marks.legend()]
    return [flowed(entries, width, 12, 0)] if entries else []


def _legend_entry(entry: LegendEntry, marks: Marks, paint: Paint) -> Drawing:
    middle, path = _LINE_HEIGHT / 2, f"M4,{_LINE_HEIGHT / 2}h{_SAMPLE_WIDTH - 10}"
    match entry.kind:
        case "sleeve" if not entry.id:
            sample = f'<path class="sleeve thin" stroke="{entry.sample}" d="{path}"/>'
        case "sleeve":
            sample = sleeve(entry.id, path, "", marks, paint, "thin")
        case "standby":
            sample = f'<path class="wire standby" d="{path}"/>'
        case _:
            sample = text(_SAMPLE_WIDTH - 8, middle, entry.sample, "depot")
    markup = sample + text(_SAMPLE_WIDTH, middle, entry.words, "note legend")
    return Drawing(markup, _SAMPLE_WIDTH + _LETTER_WIDTH * len(entry.words), _LINE_HEIGHT)
