"""Proven bounds on the risk over time, for any crews, from the decision diagram.

They come from the model's twin (see `twin`), made simpler still: its units are independent, as each fails at
its group's lowest rate per unit. Write p(t) for the chance that it is down at the time t after all-up, which
rises with t.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.exact.static_unreliability import diagram_probability
from engine.exact.twin import twin_groups
from engine.model.system import Group, Model
from engine.structure.diagram import Diagram, diagram_of

_STEPS = 8
_WINDOWS = (0.5, 2.0)  # in mean repair times


class _Twin(NamedTuple):
    model: Model
    groups: tuple[Group, ...]
    diagram: Diagram

    @property
    def usual_time(self) -> float:
        """The mean repair time of a unit found down or, if none is repaired, the time to the first failure.

        It only sets the windows: any time gives a valid bound.
        """
        times = np.array([group.mean_repair_time for group in self.groups])
        rates = np.array([group.rate_with(0) for group in self.groups])
        return float(np.average(times, weights=times * rates) if times @ rates else 1 / rates.sum())

    def down_at(self, time: float) -> float:
        """p(t), where a unit with rates λ and μ is down with the chance λ (1 − exp(−(λ + μ) t)) / (λ + μ)."""
        chances = []
        for group in self.groups:
            failure = group.rate_with(0) / group.count
            both = failure + max((mode.repair_rate for mode in group.modes), default=0.0)
            chances.append(-failure / both * math.expm1(-both * time) if failure else 0.0)
        return diagram_probability(self.diagram, self.model, tuple(chances))


def _twin_of(model: Model, *, until_down: bool) -> _Twin | None:
    groups = twin_groups(model, until_down=until_down)
    if groups and any(group.failure_rate for group in groups) and (diagram := diagram_of(model)):
        return _Twin(model, groups, diagram)
    return None


def interval_unavailability_floor(model: Model, horizon: float) -> float | None:
    """A lower bound on the interval unavailability: a lower Riemann sum for the mean of p over the horizon.

    Like the other bounds here, it is None for a model with no twin or no diagram.
    """
    if not (twin := _twin_of(model, until_down=False)):
        return None
    rising = horizon if model.never_repaired else min(horizon, 4 * twin.usual_time)
    times = np.linspace(0, rising, _STEPS + 1)[1:]
    lengths = np.diff(times, append=horizon)
    return float(lengths @ [twin.down_at(time) for time in times] / horizon)


def unreliability_floor(model: Model, horizon: float) -> float | None:
    """A lower bound on the chance of an outage within the horizon T: 1 − (1 − p(T / n))ⁿ.

    Cut the horizon into n windows. Whatever came before, each ends down with a chance of p(T / n) or more.
    """
    if not (twin := _twin_of(model, until_down=True)):
        return None
    counts = {math.ceil(horizon / (window * twin.usual_time)) for window in _WINDOWS}
    counts |= {1} if model.never_repaired else set()
    chances = ((count, min(twin.down_at(horizon / count), 1 - 1e-15)) for count in counts)
    return max(-math.expm1(count * math.log1p(-chance)) for count, chance in chances)


def mttf_ceiling(model: Model) -> float | None:
    """An upper bound on the MTTF: w / p(w), for windows of length w.

    Each window ends down with a chance of p(w) or more, so on average it takes at most 1 / p(w) windows
    until one does.
    """
    if not (twin := _twin_of(model, until_down=True)):
        return None
    windows = [window * twin.usual_time for window in _WINDOWS]
    lives = [1 / group.failure_rate for group in model.never_repaired if group.failure_rate]
    windows += [min(lives), max(lives)] if lives else []
    rate = max(twin.down_at(window) / window for window in windows)
    return 1 / rate if rate > 1e-300 else None
