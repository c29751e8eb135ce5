"""What can be estimated. Each measure is a ratio of two totals that a cycle collects."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

from engine.errors import InputError, suggestion


class Total(IntEnum):
    """What a cycle collects; also the columns of a batch's samples."""

    TIME = 0
    UPTIME = 1  # time until the system first goes down, or else until the cycle ends
    HIT = 2  # 1 if the system goes down in the cycle
    DOWNTIME = 3
    OUTAGES = 4  # how often the system goes down


RARE_TOTALS = (Total.HIT, Total.DOWNTIME, Total.OUTAGES)


@dataclass(frozen=True)
class Measure:
    name: str
    title: str
    top: Total
    bottom: Total | None
    dimension: Literal["probability", "time", "rate"]

    @property
    def rare(self) -> Total:
        """The total that is hard to observe."""
        return self.top if self.bottom is None or self.top in RARE_TOTALS else self.bottom

    @property
    def ordinary(self) -> Total | None:
        """The total that plain simulation estimates well, if the measure has one."""
        return next((total for total in (self.top, self.bottom) if total in (Total.TIME, Total.UPTIME)), None)

    def unit(self, time_unit: str) -> str:
        return {"probability": "", "time": time_unit, "rate": f"/{time_unit}"}[self.dimension]


MEASURES = {
    measure.name: measure
    for measure in (
        Measure("unavailability", "Unavailability", Total.DOWNTIME, Total.TIME, "probability"),
        Measure("mttf", "Mean time to failure", Total.UPTIME, Total.HIT, "time"),
        Measure("gamma", "Chance that a cycle meets a failure", Total.HIT, None, "probability"),
        Measure("failure-frequency", "Failure frequency", Total.OUTAGES, Total.TIME, "rate"),
        Measure("mtbf", "Mean time between failures", Total.TIME, Total.OUTAGES, "time"),
        Measure("mean-down-time", "Mean down time", Total.DOWNTIME, Total.OUTAGES, "time"),
    )
}


def measure_named(name: str) -> Measure:
    if name not in MEASURES:
        hint = suggestion(name, MEASURES) or f"; use one of {', '.join(MEASURES)}"
        raise InputError(f"there is no measure '{name}'{hint}")
    return MEASURES[name]
