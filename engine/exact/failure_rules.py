"""Which units go down in one instant, in what order, and at what rate.

These are steps 1 and 2 of "The order within one instant" in docs/dependencies.md. They depend only on how
many units of each group are down, because outside an instant a group runs as many units as it can and may.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from engine.errors import InputError
from engine.exact.state import Scores
from engine.model.conditions import Condition
from engine.model.status import holds
from engine.model.system import CommonCause, Model, Parameter

Failed = tuple[int, ...]  # how many units of each group are down

_MOST_OUTCOMES, _MOST_UNITS = 20_000, 2_000_000  # of one failure or shock, and in all of those together


class Fall(NamedTuple):
    """One way for units to go down in an instant."""

    units: tuple[int, ...]  # their groups, in order
    rate: float
    scores: Scores
    running: dict[int, int]  # how many units now run, for each group whose spares may fail to start

    def then(self, group: int, units: int, chance: float, scores: Scores = (), running: int = 0) -> "Fall":
        """The fall after `units` more of a group go down, and the number that run changes by `running`."""
        now = self.running
        if running and group in now:
            now = now | {group: now[group] + running}
        return Fall(self.units + (group,) * units, self.rate * chance, self.scores + scores, now)


class FailureRules:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._all_up_rates = [group.rate_with(0) for group in model.groups]
        self._starters = [at for at, group in enumerate(model.groups) if group.may_fail_to_start]
        self._dependent = [
            at
            for at, group in enumerate(model.groups)
            if group.beta or group.rate_factors or group.standby_for
        ]
        # Most failures take one unit down, in one way. Sharing their falls between states saves much time.
        tied = {
            *self._dependent,
            *(at for at, g in enumerate(model.groups) if g.failure_rate and g.propagates),
        }
        self._lone = set() if self._starters else set(range(len(model.groups))) - tied
        self._lone_fall = cache(
            lambda at, rate: Fall((at,), rate, (((model.groups[at].id, "failure"), 1.0),), {})
        )
        self.holds: Callable[[Condition, Failed], bool] = cache(
            lambda condition, failed: holds(condition, model, failed)
        )

    def own_rates(self, failed: Sequence[int]) -> list[float]:
        """For each group, the rate at which one of its units fails by itself."""
        groups, all_up = self._model.groups, self._all_up_rates
        if self._all_rest(failed):
            return [0.0] * len(groups)
        rates = [groups[at].rate_with(down) if down else all_up[at] for at, down in enumerate(failed)]
        for at in self._dependent:
            group, running = groups[at], self._running(at, failed)
            spares = group.count - failed[at] - running
            wear = running + group.standby_factor * spares if spares else running
            rates[at] = (1 - group.beta) * self._unit_rate(at, failed)[0] * wear
        return rates

    def total_rate(self, failed: Sequence[int]) -> float:
        """The sum of the rates of `falls`, without listing them."""
        total = sum(self.own_rates(failed))
        if self._all_rest(failed):
            return total
        total += sum(self._beta_rate(at, failed) for at in self._dependent)
        for cause in self._model.common_causes:
            exposed = sum(self._working(self._model.index[name], failed) for name in cause.strikes)
            total += cause.failure_rate * _chance_of_any(exposed, cause.probability)
        return total

    def falls(self, failed: Failed) -> list[Fall]:
        """Every way for one or more units to go down."""
        if self._all_rest(failed):
            return []
        running = {at: self._running(at, failed) for at in self._starters}
        falls = []
        for at, rate in enumerate(self.own_rates(failed)):
            if rate > 0 and at in self._lone:
                falls.append(self._lone_fall(at, rate))
            elif rate > 0:
                falls += self._own_failures(at, rate, failed, running)
        for at in self._dependent:
            if (rate := self._beta_rate(at, failed)) > 0:
                scores: Scores = (*self._unit_rate(at, failed)[1], ((self._model.groups[at].id, "beta"), 1.0))
                start = Fall((), rate, scores, running)
                falls.append(start.then(at, self._working(at, failed), 1.0, (), -running.get(at, 0)))
        for cause in self._model.common_causes:
            falls += self._shocks(cause, failed, running)
        if self._starters:
            return [end for fall in falls for end in _few(self._call_spares(fall, failed, 0))]
        return falls

    def _all_rest(self, failed: Sequence[int]) -> bool:
        return not (self._model.fails_while_down or self.holds(self._model.up_when, tuple(failed)))

    def _working(self, at: int, failed: Sequence[int]) -> int:
        return self._model.groups[at].count - failed[at]

    def _running(self, at: int, failed: Sequence[int]) -> int:
        """How many of a group's units should run. The other working ones are spares."""
        group = self._model.groups[at]
        if group.standby_for and self.holds(group.standby_for, tuple(failed)):
            return 0
        return min(group.active, self._working(at, failed))

    def _unit_rate(self, at: int, failed: Sequence[int]) -> tuple[float, Scores]:
        """A running unit's failure rate with the factors that now apply, and its scores."""
        group = self._model.groups[at]
        rate = group.failure_rate or 0.0
        scores: Scores = (((group.id, "failure"), 1.0),)
        for entry in group.rate_factors:
            if not self.holds(entry.while_down, tuple(failed)):
                rate *= entry.factor
                scores += (((group.id, "rate_factor"), 1.0),)
        return rate, scores

    def _beta_rate(self, at: int, failed: Sequence[int]) -> float:
        group = self._model.groups[at]
        if not (group.beta and self._working(at, failed)):
            return 0.0
        wear = 1.0 if self._running(at, failed) else group.standby_factor
        return group.beta * self._unit_rate(at, failed)[0] * wear

    def _own_failures(self, at: int, rate: float, failed: Failed, running: dict[int, int]) -> list[Fall]:
        """A unit fails by itself, and takes its victims with it."""
        group = self._model.groups[at]
        scores = self._unit_rate(at, failed)[1]
        if group.beta:
            scores += _scores(group.id, "beta", 0, 1, group.beta)
        falls = [Fall((at,), rate, scores, running)]
        if runs := running.get(at):  # a spare is called only if the unit was a running one
            stands_by = group.standby_factor * (self._working(at, failed) - runs)
            ways = [(runs, -1), (stands_by, 0)]
            falls = [falls[0].then(at, 0, way / (runs + stands_by), (), stop) for way, stop in ways if way]
        for entry in group.propagates:
            victim = self._model.index[entry.to]
            falls = _few(
                end for fall in falls for end in self._strike(fall, victim, entry.probability, failed)
            )
        return falls

    def _strike(self, fall: Fall, victim: int, chance: float, failed: Failed) -> Iterator[Fall]:
        if self._working(victim, failed) == fall.units.count(victim):
            chance = 0
        if chance > 0:
            yield fall.then(victim, 1, chance, (), -1 if fall.running.get(victim) else 0)
        if chance < 1:
            yield fall.then(victim, 0, 1 - chance)

    def _shocks(self, cause: CommonCause, failed: Failed, running: dict[int, int]) -> list[Fall]:
        falls = [Fall((), cause.failure_rate, (((cause.id, "shock"), 1.0),), running)]
        for at in (self._model.index[name] for name in cause.strikes):
            runs = running.get(at, 0)
            for exposed, stops in ((runs, 1), (self._working(at, failed) - runs, 0)):
                ways = [
                    (hit, chance, _scores(cause.id, "strike", hit, exposed - hit, cause.probability))
                    for hit in range(exposed + 1)
                    if (chance := _chance(exposed, hit, exposed - hit, cause.probability))
                ]
                falls = _few(
                    fall.then(at, hit, chance, scores, -hit * stops)
                    for fall in falls
                    for hit, chance, scores in ways
                )
        return [fall for fall in falls if fall.units]

    def _call_spares(self, fall: Fall, before: Failed, turn: int) -> Iterator[Fall]:
        """Go round the groups, from the one whose `turn` it is, until none wants a spare.

        The groups whose spares always start are passed over, as a call changes nothing there.
        """
        failed = list(before)
        for at in fall.units:
            failed[at] += 1
        for place in range(turn, turn + len(self._starters)):
            at = self._starters[place % len(self._starters)]
            if (wanted := self._running(at, failed) - fall.running[at]) > 0:
                break
        else:
            yield fall
            return
        group, spares = self._model.groups[at], self._working(at, failed) - fall.running[at]
        for duds in range(spares + 1):
            started = min(wanted, spares - duds)
            # The calls end with the last start that is wanted, or else when every spare has been tried.
            places = duds + wanted - 1 if started == wanted else spares
            if chance := _chance(places, duds, started, group.start_failure):
                scores = _scores(group.id, "start_failure", duds, started, group.start_failure)
                yield from self._call_spares(fall.then(at, duds, chance, scores, started), before, place + 1)


def _chance(places: int, hits: int, misses: int, chance: float) -> float:
    """C(places, hits) · p^hits · (1 − p)^misses, in logarithms, as the first can be too large for a float."""
    if chance == 1:
        return 0.0 if misses else 1.0
    orders = math.lgamma(places + 1) - math.lgamma(hits + 1) - math.lgamma(places - hits + 1)
    return math.exp(orders + hits * math.log(chance) + misses * math.log1p(-chance))


def _chance_of_any(tries: int, chance: float) -> float:
    return float(tries > 0) if chance == 1 else -math.expm1(tries * math.log1p(-chance))


def _scores(name: str, parameter: Parameter, hits: int, misses: int, chance: float) -> Scores:
    """d ln(p^hits · (1 − p)^misses) / d ln(p)."""
    return (((name, parameter), hits - misses * chance / (1 - chance)),) if chance < 1 else ()


def _few(falls: Iterable[Fall]) -> list[Fall]:
    listed, units = [], 0
    for fall in falls:
        listed.append(fall)
        units += len(fall.units)
        if len(listed) > _MOST_OUTCOMES or units > _MOST_UNITS:
            raise InputError(
                "the model is too large to solve exactly: one failure or shock can take units down in "
                "too many ways; use estimate"
            )
    return listed
