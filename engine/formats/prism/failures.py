"""The cases of one instant's failures: a unit's own or a shock, its victims, and the failed starts."""

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal, localcontext
from typing import NamedTuple

from engine.formats.prism.conditions import Conditions
from engine.formats.prism.moves import Budget, Move
from engine.formats.prism.variables import Variables
from engine.model.events import EventTable, Failure, Shock, Strike
from engine.model.system import Model


class _Service(NamedTuple):
    """The working units of a group whose spares may fail to start."""

    running: int
    spares: int


class Fall(NamedTuple):
    """A case so far. Its `move` has no updates yet, so that every count in it is that of the state before."""

    move: Move
    units: tuple[int, ...]  # the group of each unit that has gone down, in order
    service: Mapping[int, _Service]  # for the groups whose numbers the case has fixed

    def cases(self, moves: list[Move]) -> Iterator["Fall"]:
        return (self._replace(move=move) for move in moves)

    def losing(
        self, group: int, chance: str | float, running: int, spares: int = 0, started: int = 0
    ) -> "Fall":
        """The case in which so many running units and spares of a group go down, and so many spares start."""
        service = self.service
        if own := service.get(group):
            service = {
                **service,
                group: _Service(own.running - running + started, own.spares - spares - started),
            }
        return Fall(self.move.times(chance), self.units + (group,) * (running + spares), service)


class Failures:
    def __init__(
        self, model: Model, events: EventTable, variables: Variables, conditions: Conditions, budget: Budget
    ) -> None:
        self._model, self._events, self._failed = model, events, variables.failed
        self._conditions, self._budget = conditions, budget
        self._starters = [f for f in events.failures if f.start_failure and f.group in model.failing]

    def falls(self) -> Iterator[Fall]:
        for failure in self._events.failures:
            if failure.unit_rate and failure.beta < 1:
                falls = self._at_rate(failure.unit_rate * (1 - failure.beta), failure)
                falls = self._budget.split(falls, self._fail, failure)
                for strike in failure.strikes:
                    falls = self._budget.split(falls, self._strike, strike)
                yield from self._with_calls(falls)
        for shock in self._events.shocks:
            falls = self._shock_comes(shock)
            for strike in shock.strikes:
                falls = self._budget.split(falls, self._strike_each, strike)
            yield from self._with_calls([fall for fall in falls if fall.units])

    def _at_rate(self, rate: float, failure: Failure | None) -> list[Fall]:
        """The start of a fall, with a group's factors. No move is written for where its rate would be 0."""
        holds, moves = self._conditions.holds, [Move(repr(rate))]
        if not self._model.fails_while_down:
            moves = moves[0].given(holds(self._model.up_when))
        for entry in failure.factors if failure else ():
            fact = holds(entry.while_down)
            if entry.factor:
                moves = [move.times(f"({fact} ? 1 : {entry.factor!r})") for move in moves]
            else:
                moves = [case for move in moves for case in move.given(fact)]
        if failure and failure.standby_for and not failure.standby_factor:
            moves = [case for move in moves for case in move.given(holds(failure.standby_for), False)]
        return [Fall(move, (), {}) for move in moves]

    def _shock_comes(self, shock: Shock) -> list[Fall]:
        failure = None if shock.group is None else self._events.failures[shock.group]
        falls = self._at_rate(shock.rate, failure)
        if failure and failure.standby_for and failure.standby_factor:
            wear = f"({self._conditions.holds(failure.standby_for)} ? {failure.standby_factor!r} : 1)"
            return [fall._replace(move=fall.move.times(wear)) for fall in falls]
        return falls

    def _fail(self, fall: Fall, failure: Failure) -> Iterator[Fall]:
        """The cases in which one of a group's units fails by itself."""
        group = failure.group
        for case in self._fixed(fall, group):
            if own := case.service.get(group):
                if own.running:
                    yield case.losing(group, own.running, 1)
                if own.spares and failure.standby_factor:
                    yield case.losing(group, own.spares * failure.standby_factor, 0, 1)
                continue
            working = running = self._working(group)
            if failure.active < failure.units:
                running = f"min({working}, {failure.active})"
            if failure.standby_for:
                running = f"({self._conditions.holds(failure.standby_for)} ? 0 : {running})"
            if running != working and failure.standby_factor:
                running = f"({running} + {failure.standby_factor!r} * ({working} - {running}))"
            for able in self._with_working(case, group, 1):
                yield able.losing(group, running, 1)

    def _strike(self, fall: Fall, strike: Strike) -> Iterator[Fall]:
        """The cases of a propagation, which takes a running unit if there is one."""
        victim, chance = strike
        for able in self._with_working(fall, victim, 1):
            for case in self._fixed(able, victim):
                is_spare = victim in case.service and not case.service[victim].running
                yield case.losing(victim, chance, int(not is_spare), int(is_spare))
        if chance < 1:
            has_unit = f"{self._working(victim)} > {fall.units.count(victim)}"
            yield fall.losing(victim, f"({has_unit} ? {1 - chance!r} : 1)", 0)
        else:
            yield from self._with_working(fall, victim, 0, 0)

    def _strike_each(self, fall: Fall, strike: Strike) -> Iterator[Fall]:
        """The cases of a shock on one group, by the binomial law of the units that it takes."""
        group, chance = strike
        working, orders = self._working(group), ""
        for hit in range(self._events.failures[group].units + 1):
            law: str | float = 1 if chance == 1 else f"{orders}pow({1 - chance!r}, {working} - {hit})"
            orders += "" if chance == 1 else f"{chance!r} * ({working} - {hit}) / {hit + 1} * "
            for able in self._with_working(fall, group, hit, hit if chance == 1 else None):
                for case in self._fixed(able, group) if hit else [able]:
                    # Of the units that are hit, the number that were running is hypergeometric.
                    running, spares = case.service.get(group, (hit, 0))
                    for stopped in range(max(hit - spares, 0), min(hit, running) + 1):
                        ways = math.comb(running, stopped) * math.comb(spares, hit - stopped)
                        share = ways / math.comb(running + spares, hit)
                        yield case.losing(group, law, 0).losing(group, share, stopped, hit - stopped)

    def _with_calls(self, falls: list[Fall]) -> Iterator[Fall]:
        """Go round the groups whose spares may fail to start, until a round takes no more units down."""
        while falls and self._starters:
            rounds = [(fall, len(fall.units)) for fall in falls]
            falls = []
            for start, down in rounds:
                cases = [start]
                for failure in self._starters:
                    cases = self._budget.split(cases, self._call, failure)
                yield from (case for case in cases if len(case.units) == down)
                falls += [case for case in cases if len(case.units) > down]
        yield from falls

    def _call(self, fall: Fall, failure: Failure) -> Iterator[Fall]:
        """The cases of calling a group's spares, if it now runs fewer units than it should."""
        group, rests = failure.group, failure.standby_for
        before, now = (self._conditions.holds(rests, units) if rests else "" for units in ((), fall.units))
        if group not in fall.service and before == now:
            yield fall
            return
        wanting = [fall.move]
        if rests:
            # A condition that did not hold before the instant does not hold in it either.
            wanting = fall.move.given(before, False)
            if group not in fall.service:
                yield from fall.cases(wanting)
                wanting = []
            for rested in fall.move.given(before):
                yield from fall.cases(rested.given(now))
                wanting += rested.given(now, False)
        for case in (case for each in fall.cases(wanting) for case in self._fixed(each, group)):
            running, spares = case.service[group]
            wanted, dud = min(failure.active - running, spares), failure.start_failure
            for duds in range(spares + 1 if wanted else 1):
                started = min(wanted, spares - duds)
                if chance := _chance_of_calls(duds, started, wanted, dud):
                    yield case.losing(group, chance, 0, duds, started)

    def _fixed(self, fall: Fall, group: int) -> Iterator[Fall]:
        """The cases by a group's running units and spares, if those can matter and are not yet fixed."""
        failure = self._events.failures[group]
        if group in fall.service or not failure.start_failure:
            yield fall
            return
        duties = [(fall.move, failure.active)]
        if failure.standby_for:
            rests = self._conditions.holds(failure.standby_for)
            duties = [(move, 0) for move in fall.move.given(rests)]
            duties += [(move, failure.active) for move in fall.move.given(rests, False)]
        for move, active in duties:
            for working in range(failure.units + 1):
                own = _Service(min(active, working), max(working - active, 0))
                for case in move.where(self._failed[group], failure.units - working, failure.units - working):
                    yield Fall(case, fall.units, {**fall.service, group: own})

    def _working(self, group: int) -> str:
        return f"({self._events.failures[group].units} - f{group})"

    def _with_working(self, fall: Fall, group: int, least: int, most: int | None = None) -> Iterator[Fall]:
        """The case in which a group has so many working units left."""
        left = self._events.failures[group].units - fall.units.count(group)
        return fall.cases(
            fall.move.where(self._failed[group], 0 if most is None else left - most, left - least)
        )


def _chance_of_calls(duds: int, started: int, wanted: int, dud: float) -> float:
    """The calls end with the last start that is wanted, or else when every spare has been tried."""
    if not wanted:
        return 1.0
    orders = math.comb(duds + started - (started == wanted), duds)
    with localcontext(prec=30):  # the first factor can be too large for a float, and the others too small
        return float(orders * Decimal(dud) ** duds * (Decimal(1 - dud) ** started if started else 1))
