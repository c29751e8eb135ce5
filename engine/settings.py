"""What to estimate, how, and when to stop."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from engine.errors import InputError
from engine.measures import CYCLE_MEASURES, STATIC, check_mission, measure_named
from engine.model.system import Parameter

Ratio = Literal["msdis", "dis"]
TimeMethod = Literal["auto", "plain", "forcing", "conditioning"]
Allocation = Literal["auto", "rate", "units", "even"]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What a run estimates, by which scheme, and when it ends.

    It ends at `precision`, `samples` or `max_seconds`, whichever comes first; None is no limit.
    """

    measure: str = "unavailability"
    horizon: float | None = None  # like `downtime`, in the model's unit of time
    downtime: float | None = None
    curve: bool = False  # also estimate at shorter horizons, or for downtime-exceeds at other downtimes
    sensitivity: str | None = None  # an id: estimate rate × ∂measure/∂rate in place of the measure
    sensitivity_rate: Parameter = "failure"  # which of its parameters
    sensitivities: bool = False  # also estimate every elasticity; `precision` is then relative to the largest
    scheme: str = "auto"
    bias: float = 0.5
    bias2: float = 0.5
    allocation: Allocation = "auto"
    cycle_start: int | Literal["auto"] = 0
    ratio: Ratio = "msdis"
    time_method: TimeMethod = "auto"  # plain for crude, and otherwise conditioning
    precision: float | None = None
    samples: int | None = None
    max_seconds: float | None = None
    confidence: float = 0.9
    seed: int = 1

    def __post_init__(self) -> None:
        check_mission(measure_named(self.measure), self.horizon, self.downtime)
        if self.curve and self.measure == STATIC:
            raise InputError(f"the curve of {STATIC} is drawn on the dashboard's Snapshot page")
        if self.curve and self.horizon is None:
            raise InputError(f"{self.measure} has no curve; the measures over a horizon do")
        if self.scored and self.measure not in CYCLE_MEASURES:
            raise InputError(f"{self.measure} has no sensitivities; {', '.join(CYCLE_MEASURES)} do")
        for name in ("bias", "bias2", "confidence", "precision"):
            value = getattr(self, name)
            if value is not None and not 0 < value < 1:
                raise InputError(f"{name} must lie between 0 and 1, not {value:g}")
        if self.samples is not None and self.samples < 1:
            raise InputError(f"samples must be 1 or more, not {self.samples}")
        if self.max_seconds is not None and not 0 < self.max_seconds < math.inf:
            raise InputError(f"max-seconds must be a number above zero, not {self.max_seconds:g}")
        if self.seed < 0:
            raise InputError(f"the seed cannot be negative, and is {self.seed}")
        if self.cycle_start != "auto" and not (isinstance(self.cycle_start, int) and self.cycle_start >= 0):
            raise InputError(f"cycle-start must be a count of units or 'auto', not {self.cycle_start}")
        if self.horizon is not None and self.cycle_start not in (0, "auto"):
            raise InputError("a mission starts with all units up; leave cycle-start at 0")
        for name, kind in (
            ("ratio", Ratio),
            ("allocation", Allocation),
            ("time_method", TimeMethod),
            ("sensitivity_rate", Parameter),
        ):
            if (value := getattr(self, name)) not in get_args(kind):
                raise InputError(f"{name} must be one of {', '.join(get_args(kind))}, not '{value}'")

    @property
    def scored(self) -> bool:
        """Whether the run needs derivatives, which it estimates from likelihood-ratio scores."""
        return self.sensitivities or self.sensitivity is not None

    @property
    def question(self) -> "Settings":
        """These settings with only what is asked, and not how.

        Runs with the same question estimate one number.
        """
        return Settings(measure=self.measure, horizon=self.horizon, downtime=self.downtime)
