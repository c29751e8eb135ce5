"""The points of a mission's curve, each with a row of its own in a batch."""

import math
from typing import NamedTuple

import numpy as np

from engine.errors import InputError
from engine.jit.arrays import Records, floats, table
from engine.measures import Total
from engine.model.events import events_of
from engine.model.system import Model
from engine.model.workload import workload_of
from engine.sampling.plan import Plan, Stream
from engine.settings import Settings

CURVE_POINTS = 17
MOST_EVENTS = 5_000_000  # in one mission; a run needs some hundreds of missions
_OUTAGES_SHOWN = 8  # the downtimes of a curve reach this many mean repair times


class CurvePoints(NamedTuple):
    """The points at which a mission's measure is wanted. The one that was asked for comes first."""

    points: Records  # row (in a batch), horizon, downtime; none has a longer horizon than the first
    accumulates: bool  # the measure is the share of time spent down, not the chance to pass a downtime

    @property
    def rows(self) -> tuple[int, ...]:
        return tuple(self.points["row"].tolist())


def curve_points_of(model: Model, settings: Settings) -> CurvePoints:
    """The point that the settings ask about, and the rest of its curve if they ask for one.

    Unreliability is treated as the chance to pass a downtime of zero.
    """
    horizon, downtime = settings.horizon or 0.0, settings.downtime or 0.0
    events = workload_of(model).event_rate * horizon
    if events > MOST_EVENTS:
        raise InputError(
            f"a mission this long has some {events:.2g} failures and repairs, and the limit is "
            f"{MOST_EVENTS:,}; at that length use the long-run unavailability and mttf"
        )
    horizons, downtimes = [horizon], [downtime]
    if settings.curve and settings.downtime is None:
        horizons = [horizon * 2 ** (-step / 2) for step in range(CURVE_POINTS)]
    elif settings.curve:
        downtimes += _other_downtimes(model, horizon, downtime)
    rows = Total.MISSION + np.arange(max(len(horizons), len(downtimes)))
    points = table(row=rows, horizon=floats(horizons), downtime=floats(downtimes))
    return CurvePoints(points, settings.measure == "interval-unavailability")


def mission_plan(settings: Settings, curve: CurvePoints, stream: Stream) -> Plan:
    places = curve.points["horizon" if settings.downtime is None else "downtime"].tolist()
    points = sorted(zip(places, curve.rows, strict=True)) if settings.curve else []
    return Plan((stream,), (settings.measure,), curve=tuple(points))


def _other_downtimes(model: Model, horizon: float, downtime: float) -> list[float]:
    """A grid that spans both the downtime asked about and the length of an outage."""
    events = events_of(model)
    repair = float(np.average(events.repair_times, weights=events.all_up_rates + 1e-300)) or horizon
    longest = min(max(2 * downtime, _OUTAGES_SHOWN * repair), 0.9 * horizon)
    shortest = min(downtime / 2 or math.inf, longest / 256)
    grid: list[float] = np.geomspace(shortest, longest, CURVE_POINTS - 1).tolist()
    return [point for point in grid if not math.isclose(point, downtime)]
