"""The variables of a model's PRISM program, and the formulas that sum them.

Group g has `f{g}` units down. Of those, `j{g}_{m}` are in repair in mode m, `w{g}` wait for a crew, `d{g}`
are in their delay, `s{g}` wait for a part, `t{g}` share the job of another, and `l{g}` are lost for good.
Stock n has `o{n}` parts on order. A group has only the variables that it needs.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from engine.errors import InputError
from engine.formats.prism.conditions import bracketed
from engine.formats.prism.moves import Count, Move
from engine.model.events import EventTable
from engine.model.limits import MAX_PRISM_QUEUE
from engine.model.system import Model


@dataclass(frozen=True)
class Line:
    """Units that wait for a crew or a part.

    Where they are served in order and are of several groups, each of the `places` holds a group + 1, or 0.
    """

    waiting: dict[int, Count]  # by group
    length: Count
    places: tuple[str, ...]

    def join(self, move: Move, group: int) -> Move:
        length = move.now(self.length)
        placed = {
            name: f"({length} = {at} ? {group + 1} : {move.settings.get(name, name)})"
            for at, name in enumerate(self.places)
        }
        return move.setting(placed).adding(self.waiting[group].name, 1)

    def leave(self, move: Move) -> Iterator[tuple[int, Move]]:
        """For each group, the case in which a unit of it leaves: the first in line, if there is an order."""
        held = [move.settings.get(name, name) for name in self.places]
        shifted = dict(zip(self.places, [*held[1:], "0"], strict=False))
        for group, waiting in self.waiting.items():
            for case in move.where(waiting, 1):
                for first in case.given(f"({held[0]} = {group + 1})") if held else [case]:
                    yield group, first.setting(shifted).adding(waiting.name, -1)


@dataclass(frozen=True)
class Crews:
    """The variables of one pool."""

    groups: tuple[int, ...]
    busy: Count  # its jobs
    queue: Line | None  # None if no unit ever waits
    down: Count  # its units
    out: Count | None  # 1 once its crews have set out; None without a `start_at`


class Variables:
    def __init__(self, model: Model, events: EventTable) -> None:
        self.declarations: list[str] = []
        self.formulas: list[str] = []
        self._model, self._events = model, events
        self._own: dict[int, list[Count]] = {at: [] for at in sorted(model.failing)}
        ways = {at: events.logistics[at] for at in self._own}
        self.jobs = {
            at: [self._units(f"j{at}_{mode}", at) for mode in range(len(events.repairs[at]))] for at in ways
        }
        self.lost = {at: self._units(f"l{at}", at) for at, way in ways.items() if way.pool is None}
        self.delayed = {at: self._units(f"d{at}", at) for at, way in ways.items() if way.delay}
        self.joined = {at: self._units(f"t{at}", at) for at, way in ways.items() if way.together}
        self.orders, self.short = [], []
        for at, stock in enumerate(events.stocks):
            users = [group for group, way in ways.items() if way.stock == at]
            self.orders.append(self._declare(f"o{at}", stock.size + self._size(users)))
            self.short.append(self._line("s", f"short{at}", users, self._size(users)))
        self.crews = [
            self._crews(at, [group for group, way in ways.items() if way.pool == at])
            for at in range(len(events.pools))
        ]
        self.failed = [
            self._sum(f"f{at}", self._own.get(at, []), group.count * (at in ways), json.dumps(group.id))
            for at, group in enumerate(model.groups)
        ]
        self._sum("failed", [self.failed[at] for at in ways], model.units)
        self.all_up = " & ".join(["failed = 0", *(f"{orders.name} = 0" for orders in self.orders)])

    def _crews(self, at: int, groups: list[int]) -> Crews:
        pool, name = self._events.pools[at], str(at) if len(self._events.pools) > 1 else ""
        queue = None
        if pool.queues or pool.start_at > 1:
            in_order = pool.queues and pool.discipline.in_order
            places = self._size(groups) - pool.crews * (pool.start_at == 1)
            queue = self._line("w", f"waiting{name}", groups, places * in_order)
        jobs = [job for group in groups for job in self.jobs[group]]
        units = [count for group in groups for count in self._own[group]]
        defers = pool.start_at > 1
        return Crews(
            tuple(groups),
            self._sum(f"busy{name}", jobs, pool.places) if queue else _NONE,
            queue,
            self._sum(f"down{at}", units, self._size(groups)) if defers else _NONE,
            self._declare(f"out{name}", 1) if defers else None,
        )

    def _line(self, letter: str, name: str, groups: Sequence[int], places: int) -> Line:
        places *= len(groups) > 1
        if places > MAX_PRISM_QUEUE:
            what, remedy = ("units", "choose another discipline") if letter == "w" else _SHARED_STOCK
            raise InputError(
                f"a first-come-first-served queue of up to {places} {what} is too long for the PRISM "
                f"language (the limit is {MAX_PRISM_QUEUE}); {remedy}"
            )
        waiting = {group: self._units(f"{letter}{group}", group) for group in groups}
        held = [self._declare(f"{name}_at{place}", len(self._model.groups)).name for place in range(places)]
        return Line(waiting, self._sum(name, list(waiting.values()), self._size(groups)), tuple(held))

    def _size(self, groups: Sequence[int]) -> int:
        return sum(self._model.groups[at].count for at in groups)

    def _units(self, name: str, group: int) -> Count:
        self._own[group].append(count := self._declare(name, self._model.groups[group].count))
        return count

    def _declare(self, name: str, most: int) -> Count:
        self.declarations.append(f"{name} : [0..{most}] init 0;")
        return Count(name, frozenset([name]), most)

    def _sum(self, name: str, parts: Sequence[Count], most: int, comment: str = "") -> Count:
        self.formulas.append(f"formula {name} = {total(parts)};" + f" // {comment}" * bool(comment))
        return Count(name, frozenset().union(*(part.terms for part in parts)), most)


_NONE = Count("0", frozenset(), 0)
_SHARED_STOCK = "units that wait for parts of one stock", "give each group a stock of its own"


def total(counts: Sequence[Count]) -> str:
    names = [count.name for count in counts]
    return f"({bracketed('+', names)})" if len(names) > 1 else names[0] if names else "0"
