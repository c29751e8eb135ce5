"""A condition as a fault tree of voting gates, in which equal parts are one gate."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import cast

from engine.model.conditions import AllOf, AnyOf, AtLeast, Condition, Connected, Flow, GroupUp
from engine.model.system import Model
from engine.structure.dependencies import dependencies_named_by


@dataclass(frozen=True, eq=False)
class GroupDown:
    group: int
    failed: int  # it is down from this many failed units


@dataclass(frozen=True, eq=False)
class FailedUnits:
    """An input that casts one vote for each failed unit."""

    group: int
    count: int


@dataclass(frozen=True, eq=False)
class Vote:
    """Down when its inputs cast at least `needed` votes. An input that is down casts one."""

    needed: int
    inputs: tuple["Gate", ...]


@dataclass(frozen=True, eq=False)
class DependentUnits:
    """An input that casts all its votes while `broken` is down, and otherwise one for each failed unit."""

    broken: "Gate"
    own: FailedUnits | None  # None if its units never fail
    count: int


Gate = GroupDown | FailedUnits | DependentUnits | Vote | Connected | Flow


def most_votes(gate: Gate) -> int:
    return gate.count if isinstance(gate, FailedUnits | DependentUnits) else 1


def inputs_of(gate: Gate) -> tuple[Gate, ...]:
    if isinstance(gate, DependentUnits):
        return (gate.broken, gate.own) if gate.own else (gate.broken,)
    return gate.inputs if isinstance(gate, Vote) else ()


class FaultTree:
    """A condition's gates, negated so that true means down. Groups that never fail are left out.

    A group that a gate names is down by its own units or by its `depends_on`. A condition on the network is
    one gate, which takes in what its links and nodes depend on; see `dependents`.
    """

    def __init__(self, model: Model, top: Condition) -> None:
        self._model = model
        self._gates: dict[object, Gate] = {}
        self._broken: dict[int, Gate] = {}  # by group: the gate of its `depends_on`
        for needed, dependents in dependencies_named_by(top, model):
            self._broken |= dict.fromkeys(dependents, self.gate_of(needed))
        self.top = self.gate_of(top)

    @property
    def gates(self) -> Iterable[Gate]:
        """Every gate, each after its inputs."""
        return self._gates.values()

    def gate_of(self, condition: Condition) -> Gate:
        match condition:
            case GroupUp(name):
                return self._group_down(self._model.index[name])
            case AllOf(parts):
                return self._vote(1, list(dict.fromkeys(map(self.gate_of, self._clustered(parts)))))
            case AnyOf(parts):
                inputs = list(dict.fromkeys(map(self.gate_of, self._clustered(parts))))
                return self._vote(len(inputs), inputs)
            case AtLeast(total, parts):
                available, inputs = 0, []
                for part in self._clustered(parts):
                    if not isinstance(part, GroupUp):
                        available += 1
                        inputs.append(self.gate_of(part))
                        continue
                    group = self._model.index[part.id]
                    available += self._model.groups[group].count
                    if units := self._units(group):
                        inputs.append(units)
                return self._vote(available - total + 1, inputs)
            case Connected() | Flow():
                return self._gates.setdefault(condition, condition)

    def _clustered(self, parts: Sequence[Condition]) -> Sequence[Condition]:
        """The parts, with groups that have the same `depends_on` side by side, as the variables should be."""
        clusters: dict[Gate | int, list[Condition]] = {}
        for at, part in enumerate(parts):
            shared = self._broken.get(self._model.index[part.id]) if isinstance(part, GroupUp) else None
            clusters.setdefault(shared or at, []).append(part)
        return [part for cluster in clusters.values() for part in cluster]

    def _group_down(self, at: int) -> Gate:
        group, causes = self._model.groups[at], [self._broken[at]] if at in self._broken else []
        if at in self._model.failing:
            causes.append(self._gates.setdefault(group.id, GroupDown(at, group.spare + 1)))
        return causes[0] if len(causes) == 1 else self._vote(1, causes)

    def _units(self, at: int) -> Gate | None:
        count, own = self._model.groups[at].count, None
        if at in self._model.failing:
            own = cast(FailedUnits, self._gates.setdefault(at, FailedUnits(at, count)))
        if at in self._broken:
            return self._gates.setdefault(("dependent", at), DependentUnits(self._broken[at], own, count))
        return own

    def _vote(self, needed: int, inputs: list[Gate]) -> Gate:
        return self._gates.setdefault((needed, *sorted(map(id, inputs))), Vote(needed, tuple(inputs)))
