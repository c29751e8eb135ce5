"""Two designs side by side, with an interval on their ratio."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

from engine.analysis.studies.ratios import ratio_of
from engine.analysis.studies.study import Study
from engine.analysis.studies.trials import Row, Trial, interval_cells
from engine.analysis.studies.variants import in_time_unit
from engine.errors import InputError
from engine.model.conditions import Connected, Flow
from engine.model.system import Model
from engine.phrases import some
from engine.results import Interval
from engine.schemes.registry import scheme_named
from engine.settings import Settings

_NAMED = 4
_KEY_WORDS = {"modes": "repair rate", "ends": "end nodes", "propagates": "propagation"}
_LISTS = {"groups": "", "pools": "pool ", "stocks": "stock ", "common_causes": "common cause "}


@dataclass(frozen=True)
class Comparison:
    measure: str
    a: Interval
    b: Interval
    ratio: Interval  # B over A
    trusted: bool


class Designs(Study[str]):
    """A study that runs each of two designs once. All its times are in the unit of time of design A."""

    def __init__(self, a: Model, b: Model, settings: Settings) -> None:
        for letter, model in (("A", a), ("B", b)):
            try:
                scheme_named(settings.scheme).planner_for(model, settings)
            except InputError as error:
                raise InputError(f"design {letter} cannot run: {error}") from error
        super().__init__(a, settings)
        self.designs = {"A": a, "B": in_time_unit(b, a.time_unit)}

    def _conduct(self) -> None:
        self._run(Trial(letter, model, self.settings) for letter, model in self.designs.items())

    def comparisons(self) -> list[Comparison]:
        """The comparison for the measure asked for, and then for each other measure that both runs give."""
        a, b = ([outcome.result for outcome in self.outcomes()] or [None, None])[:2]
        of_a, of_b = (dict(result.measures) if result else {} for result in (a, b))
        asked = self.settings.measure
        # Two designs have different cycles, so a chance per cycle says nothing of which is better.
        others = [name for name in of_a if name in of_b and name not in (asked, "gamma")]
        trusted = bool(a and b and a.trusted and b.trusted)
        pairs = ((name, of_a.get(name, Interval()), of_b.get(name, Interval())) for name in (asked, *others))
        return [Comparison(name, one, other, ratio_of(other, one), trusted) for name, one, other in pairs]

    def rows(self) -> list[Row]:
        ratios = {"A": Interval(), "B": self.comparisons()[0].ratio}
        return [
            {
                "design": letter,
                "name": self.designs[letter].name,
                **interval_cells("ratio to A", ratios[letter]),
                **outcome.row(self.model.time_unit),
            }
            for letter, outcome in self.best().items()
        ]


def same_service(a: Model, b: Model) -> bool:
    """Whether the two designs are asked the same question.

    A rule of parts may differ under one name, as a design may add a part. Terminals and demands may not.
    """
    if a.up_when == b.up_when:
        return True
    between_nodes = any(isinstance(each.up_when, Connected | Flow) for each in (a, b))
    return a.service == b.service and (not between_nodes or (_joins_all_nodes(a) and _joins_all_nodes(b)))


def _joins_all_nodes(model: Model) -> bool:
    return isinstance(model.up_when, Connected) and len(model.up_when.nodes) == len(model.nodes)


def differences(a: Model, b: Model) -> Iterator[str]:
    """What design B changes from A, in a few words each. Both must have the same unit of time."""
    if a.crews != b.crews:
        yield f"crews from {a.crews or 'unlimited'} to {b.crews or 'unlimited'}"
    if a.discipline != b.discipline:
        yield f"the order of repair from {a.discipline} to {b.discipline}"
    if a.start_at != b.start_at:
        yield f"the call-out threshold from {a.start_at} to {b.start_at}"
    if a.fails_while_down != b.fails_while_down:
        yield f"failures {'go on' if b.fails_while_down else 'stop'} while the system is down"
    if (a.up_when, a.directed) != (b.up_when, b.directed):
        yield "the rule for being up"
    for key, kind in _LISTS.items():
        old, new = ({each.id: each for each in getattr(model, key)} for model in (a, b))
        yield from _changed_entries(old, new, kind)


def _changed_entries(old: dict[str, Any], new: dict[str, Any], kind: str) -> Iterator[str]:
    """The differences between two designs' groups, pools, stocks or common causes, which are given by id."""
    for words, one, other in (("added", new, old), ("removed", old, new)):
        if names := [name for name in one if name not in other]:
            yield f"{kind}{some(names, _NAMED)} {words}"
    shared = [name for name in old if name in new]
    for key in (field.name for field in fields(old[shared[0]])) if shared else ():
        if names := [name for name in shared if _seen(old[name], key) != _seen(new[name], key)]:
            yield f"{_KEY_WORDS.get(key, key.replace('_', ' '))} of {kind}{some(names, _NAMED)}"


def _seen(entry: Any, key: str) -> object:
    """An entry's value for comparing. A change of time unit leaves rounding errors, which are dropped."""
    value = getattr(entry, key)
    match key:
        case "active":  # with no standby it merely follows the count
            return None if value == entry.count else value
        case "failure_rate" | "repair_delay" | "lead_time":
            return f"{value or 0:.9g}"
        case "modes":
            return [f"{mode.probability:.9g} {mode.repair_rate:.9g}" for mode in value]
    return value
