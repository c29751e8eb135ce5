"""The kinds of condition under which a system is up."""

from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class GroupUp:
    """The group has the working units it needs. Directly under `AtLeast` it counts its working units."""

    id: str


@dataclass(frozen=True)
class AllOf:
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class AnyOf:
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class AtLeast:
    total: int
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class Connected:
    """These nodes are up, and the first reaches the others."""

    nodes: tuple[str, ...]


@dataclass(frozen=True)
class Flow:
    source: str
    sink: str
    demand: float

    @property
    def enough(self) -> float:
        """The least flow that meets the demand.

        It allows for rounding, so that three links of 0.1 carry 0.3.
        """
        return self.demand * (1 - 1e-9)


Condition = GroupUp | AllOf | AnyOf | AtLeast | Connected | Flow


def walk(condition: Condition) -> Iterator[Condition]:
    """The condition and everything nested in it, parts first."""
    if isinstance(condition, AllOf | AnyOf | AtLeast):
        for part in condition.parts:
            yield from walk(part)
    yield condition


def named_groups(condition: Condition) -> list[str]:
    """The ids that the condition names as groups."""
    return list(dict.fromkeys(part.id for part in walk(condition) if isinstance(part, GroupUp)))


def uses_network(condition: Condition) -> bool:
    return any(isinstance(part, Connected | Flow) for part in walk(condition))


def terminals(condition: Condition) -> tuple[str, ...]:
    """Every node that the condition names."""
    named: list[str] = []
    for part in walk(condition):
        if isinstance(part, Connected):
            named += part.nodes
        elif isinstance(part, Flow):
            named += [part.source, part.sink]
    return tuple(dict.fromkeys(named))
