"""What makes groups alike, so that a lumped chain may count them together."""

import math
from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Ints, floats, ints
from engine.model.system import Model

MOST_SPEEDS = 4
RARE = 200  # a walk that is not steered to it may well miss a draw of one in this many
_VERY_SLOW = 10
_MOST_PRIORITIES = 3
_SAME_SPEED = 0.25  # spread of log repair rates within which one speed will do


def cluster(features: Floats, importance: Floats | None, tolerance: float, most: int) -> list[Ints]:
    """Split rows in two, again and again, until each set's spread is within `tolerance`.

    Given the rows' `importance`, a set's spread counts only as much as the set does.
    """
    if len(features) < 2 or tolerance == math.inf:
        return [np.arange(len(features))]
    weights = np.ones(len(features)) if importance is None else importance / importance.sum()

    def spread_of(rows: Ints) -> Floats:
        own = weights[rows]
        scatter = own @ (features[rows] - own @ features[rows] / own.sum()) ** 2
        return floats(np.sqrt(scatter / len(rows) if importance is None else scatter))

    sets = [np.arange(len(features))]
    spreads = [spread_of(sets[0])]
    while len(sets) < most:
        worst = int(np.argmax([spread.max() for spread in spreads]))
        if spreads[worst].max() <= tolerance + 1e-9:
            break
        rows, column = sets.pop(worst), int(np.argmax(spreads.pop(worst)))
        rows = rows[np.argsort(features[rows, column], kind="stable")]
        centred = features[rows, column] - np.average(features[rows, column], weights=weights[rows])
        below, above = np.cumsum(weights[rows])[:-1], np.cumsum(weights[rows][::-1])[-2::-1]
        explained = np.cumsum(weights[rows] * centred)[:-1] ** 2 * (1 / below + 1 / above)
        split = 1 + int(np.argmax(np.where(np.diff(centred) > 0, explained, -1)))
        for half in (rows[:split], rows[split:]):
            sets.append(half)
            spreads.append(spread_of(half))
    return sets


def _classes(values: Floats, tolerance: float, most: int) -> Ints:
    distinct, position = np.unique(values, return_inverse=True)
    labels = np.zeros(len(distinct), np.int64)
    for label, rows in enumerate(cluster(distinct[:, None], None, tolerance, most)):
        labels[rows] = label
    return labels[position]


class Traits:
    """Arrays by group. A mode has a speed class; a group has a profile, for when it is outside a cut."""

    def __init__(self, model: Model) -> None:
        self.model = model
        groups = model.groups
        self.step_cost = 4 + len(groups) / 8  # of a walk, in crude events
        self.counts = ints([group.count for group in groups])
        self.can_fail = np.array([position in model.failing for position in range(len(groups))])
        self.own_rates = floats([group.rate_with(0) for group in groups])
        self.rates = self.own_rates + floats(model.victim_rates)
        self.first_drop = self.own_rates - floats([group.rate_with(1) for group in groups])
        self.repair_times = floats([group.mean_repair_time or 1.0 for group in groups])
        self.work = self.rates * self.repair_times
        ranked = model.discipline == "priority" and model.working_crews < model.units
        self.priorities = floats([group.priority * ranked for group in groups])
        self.queues = not model.interrupts and model.working_crews < model.units

        modes = [(position, mode) for position, group in enumerate(groups) for mode in group.modes]
        self.repair_rates = floats([mode.repair_rate for _, mode in modes])
        self.speed_of_mode = _classes(np.log(self.repair_rates), _SAME_SPEED, MOST_SPEEDS)
        self.chance_by_speed = np.zeros((len(groups), MOST_SPEEDS))
        self.time_by_speed = np.zeros((len(groups), MOST_SPEEDS))
        for (position, mode), speed in zip(modes, self.speed_of_mode, strict=True):
            self.chance_by_speed[position, speed] += mode.probability
            self.time_by_speed[position, speed] += mode.probability / mode.repair_rate

        ranks = np.unique(self.priorities, return_inverse=True)[1].astype(float)
        kinds = _classes(ranks, 0, _MOST_PRIORITIES) * MOST_SPEEDS + self.time_by_speed.argmax(axis=1)
        self.profiles = ints(np.unique(kinds, return_inverse=True)[1])
        self.features = np.column_stack(
            [np.log(np.maximum(self.rates, 1e-300) / self.counts), np.log(self.repair_times), ranks]
        )
        self.causes: dict[int, list[tuple[int, float]]] = {}  # by victim: each cause and its chance
        for position, cause in enumerate(groups):
            for entry in cause.propagates if cause.failure_rate else ():
                self.causes.setdefault(model.index[entry.to], []).append((position, entry.probability))
        self.slow_rarity = self._slow_rarity()

    def types(self, step: float) -> Sequence[int]:
        """Equal for groups that are the same, or whose log rates round to the same multiples of `step`."""
        known: dict[object, int] = {}
        rounded = np.round(self.features[:, :2] / step).tolist() if step else []
        speeds = (self.chance_by_speed > 0) & (self.slow_rarity > 1)
        keys: list[object] = []
        for position, group in enumerate(self.model.groups):
            shape = (group.count, group.active, group.standby_factor, *speeds[position].tolist())
            if position in self.causes:
                keys.append(position)  # what strikes it is its own
            elif step:
                keys.append((*shape, *rounded[position], self.priorities[position] * (step < 1)))
            else:
                keys.append((*shape, group.failure_rate, group.modes, self.priorities[position]))
        return [known.setdefault(key, len(known)) for key in keys]

    def _slow_rarity(self) -> float:
        """One in how many failures needs the rarest of the very slow repairs; 1 if none of those is rare."""
        rates, work = self.rates @ self.chance_by_speed, self.rates @ self.time_by_speed
        quickest = (work[rates > 0] / rates[rates > 0]).min()
        rarity = rates.sum() / rates[work > _VERY_SLOW * quickest * rates].min(initial=rates.sum())
        return float(rarity) if rarity > RARE else 1.0
