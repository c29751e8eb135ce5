"""What can be estimated. Each measure is the mean of a total that a sample collects, or a ratio of two."""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

from engine.errors import InputError, suggestion


class Total(IntEnum):
    """What a sample collects; also the rows of a batch."""

    TIME = 0
    UPTIME = 1  # time until the system first goes down, or else until the cycle ends
    HIT = 2  # 1 if the system goes down in the cycle
    DOWNTIME = 3
    OUTAGES = 4  # how often the system goes down
    MISSION = 5  # a whole mission's measure; the rows after it hold the other points of its curve


class Part(IntEnum):
    """The rows of a snapshot's batch. The answer is mean(KNOWN) + mean(DOWN) / mean(OPEN)."""

    OPEN = 0  # 1 if the bounds leave the state open
    KNOWN = 1  # the lower bound
    DOWN = Total.HIT


STATIC, SHORTFALL = "static-unreliability", "shortfall"
CYCLE_TOTALS = tuple(total for total in Total if total != Total.MISSION)
RARE_TOTALS = (Total.HIT, Total.DOWNTIME, Total.OUTAGES)


@dataclass(frozen=True)
class Measure:
    """A quantity to estimate: the mean of the total `top`, divided by that of `bottom` if there is one."""

    name: str
    title: str
    top: int  # a Total, or the row of a point of a curve
    bottom: int | None
    dimension: Literal["probability", "time", "rate", "capacity"]
    needs: tuple[Literal["horizon", "downtime"], ...] = ()  # the settings that complete it

    @property
    def totals(self) -> tuple[int, ...]:
        """The totals whose means make up the measure."""
        return (self.top,) if self.bottom is None else (self.top, self.bottom)

    @property
    def rare(self) -> int:
        """The total that is hard to observe."""
        return self.top if self.bottom is None or self.top in RARE_TOTALS else self.bottom

    @property
    def ordinary(self) -> int | None:
        """The total that plain simulation estimates well, if the measure has one."""
        return next((total for total in (self.top, self.bottom) if total in (Total.TIME, Total.UPTIME)), None)

    def unit(self, time_unit: str) -> str:
        return {"time": time_unit, "rate": f"/{time_unit}"}.get(self.dimension, "")


_MISSION: tuple[Total, None, Literal["probability"]] = Total.MISSION, None, "probability"

MEASURES = {
    measure.name: measure
    for measure in (
        Measure("unavailability", "Unavailability", Total.DOWNTIME, Total.TIME, "probability"),
        Measure("mttf", "Mean time to failure", Total.UPTIME, Total.HIT, "time"),
        Measure("gamma", "Chance that a cycle meets a failure", Total.HIT, None, "probability"),
        Measure("failure-frequency", "Failure frequency", Total.OUTAGES, Total.TIME, "rate"),
        Measure("mtbf", "Mean time between failures", Total.TIME, Total.OUTAGES, "time"),
        Measure("mean-down-time", "Mean down time", Total.DOWNTIME, Total.OUTAGES, "time"),
        # Its plan weights each down state's time by the demand that is not met in it.
        Measure(SHORTFALL, "Mean unmet demand", Total.DOWNTIME, Total.TIME, "capacity"),
        Measure("unreliability", "Chance to fail in the mission", *_MISSION, ("horizon",)),
        Measure("interval-unavailability", "Share of the mission spent down", *_MISSION, ("horizon",)),
        Measure(
            "downtime-exceeds", "Chance of more downtime than allowed", *_MISSION, ("horizon", "downtime")
        ),
        Measure(STATIC, "Chance to be down", Part.DOWN, None, "probability"),
    )
}
# Those that follow failures and repairs, and that every model with rates has.
TIMED_MEASURES = tuple(name for name in MEASURES if name not in (STATIC, SHORTFALL))
# Those that follow from the long-run law alone, whatever state the system starts in.
LONG_RUN_MEASURES = ("unavailability", "failure-frequency", "mtbf", "mean-down-time")
CYCLE_MEASURES = tuple(name for name in TIMED_MEASURES if not MEASURES[name].needs)


def measure_named(name: str) -> Measure:
    if name not in MEASURES:
        hint = suggestion(name, MEASURES) or f"; use one of {', '.join(MEASURES)}"
        raise InputError(f"there is no measure '{name}'{hint}")
    return MEASURES[name]


def needs_long_run(name: str) -> bool:
    """Whether a measure has a meaning only in a system that keeps coming back to all-up."""
    return name in (*LONG_RUN_MEASURES, SHORTFALL, "gamma")


def check_mission(measure: Measure, horizon: float | None, downtime: float | None) -> None:
    """Refuse a horizon or a downtime that is missing, out of range, or of no use to the measure."""
    for name, value in (("horizon", horizon), ("downtime", downtime)):
        if value is None and name in measure.needs:
            raise InputError(f"{measure.name} needs a {name}")
        if value is not None and name not in measure.needs and (measure.name, name) != (STATIC, "horizon"):
            users = " or ".join(other.name for other in MEASURES.values() if name in other.needs)
            raise InputError(f"{measure.name} takes no {name}; that is for {users}")
    if horizon is not None and not 0 < horizon < math.inf:
        raise InputError(f"the horizon must be above zero, not {horizon:g}")
    if horizon is not None and downtime is not None and not 0 <= downtime < horizon:
        raise InputError(
            f"the downtime must be from 0 to less than the horizon, not {downtime:g} of {horizon:g}"
        )
