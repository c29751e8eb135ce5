"""What a run reports."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from engine.measures import MEASURES
from engine.model.system import Parameter
from engine.notebook_hook import ShownInNotebooks
from engine.settings import Settings

Phase = Literal["compiling", "preparing", "running", "paused", "finished"]
Ending = Literal["precision", "samples", "time", "stopped", "abandoned", "endless-cycle", "error"]


@dataclass(frozen=True)
class Interval:
    """An estimate and its confidence interval. A part that is not defined is None.

    With no hits there is no estimate, and at most one bound.
    """

    estimate: float | None = None
    low: float | None = None
    high: float | None = None
    rel_half_width: float | None = None


@dataclass(frozen=True)
class Doubt:
    """A reason not to believe an interval, and what to try."""

    kind: Literal[
        "few-hits",
        "uneven-weights",
        "contradicted",
        "missed-cut",
        "unlisted-cuts",
        "rough-guide",
        "cut-short",
    ]
    reason: str
    advice: str

    def __str__(self) -> str:
        return f"{self.reason} {self.advice}"


@dataclass(frozen=True)
class WeightBin:
    """The samples that met a failure and whose weighted value lies in [low, high)."""

    low: float
    high: float
    hits: int
    share: float  # of the estimate


@dataclass(frozen=True)
class CurvePoint:
    """A mission's measure at another horizon, or another limit of downtime, from the same samples."""

    at: float  # the horizon; for downtime-exceeds, the downtime
    interval: Interval
    trusted: bool


@dataclass(frozen=True)
class Sensitivity:
    """How strongly a measure depends on one rate of one group, or on another of `Model.parameters`."""

    group: str  # or the id of a common cause or a stock
    rate: Parameter
    elasticity: Interval  # the measure changes by so many percent for each percent of the rate
    trusted: bool
    # For a rate factor that several groups share, the first of them has the sensitivity to all at once.
    together: "Sensitivity | None" = field(default=None, repr=False)


@dataclass(frozen=True)
class CutShare:
    """A minimal cut set, and the share of the system's downtime or outages that it causes."""

    clauses: tuple[tuple[tuple[str, ...], int], ...]  # groups, and how many of their units are down
    share: Interval
    of: Literal["downtime", "outages"] = "downtime"  # the latter in a run that gives no unavailability


@dataclass(frozen=True)
class Subject:
    """What an answer is about, so that it can be shown with its units when the model is not at hand."""

    model_name: str
    time_unit: str
    question: Settings  # the measure, with its horizon and downtime
    unused_inputs: tuple[str, ...] = ()  # sentences on the keys and options that the answer did not use
    notes: tuple[str, ...] = ()  # what an exact solution assumed
    service: str | None = None  # its id, where the model has services beside its own `up_when`


@dataclass(frozen=True, kw_only=True)
class Result(ShownInNotebooks):
    """The estimates of a run, finished or still going. It has an answer once `interval.estimate` is set."""

    settings: Settings
    phase: Phase
    ending: Ending | None
    measures: Mapping[str, Interval]  # the one asked for, and the others that the same cycles give
    curve: tuple[CurvePoint, ...] = ()  # in rising order, where the settings ask for it
    slope: Interval = Interval()  # the answer, where the settings name a `sensitivity`
    sensitivities: Mapping[str, tuple[Sensitivity, ...]] = field(default_factory=dict)  # by measure
    cut_shares: tuple[CutShare, ...] = ()  # largest first, from a run of `auto` with sensitivities
    doubts: tuple[Doubt, ...]
    notes: tuple[str, ...]  # how the run went about it, such as where it chose to start its cycles
    error: str | None  # why the run could not start or go on
    samples: int
    hits: int
    events: int
    seconds: float  # wall time of set-up and simulation, without compilation and pauses
    cpu_seconds: float  # spent on the samples and on the scheme's own set-up
    effective_samples: float
    weights: tuple[WeightBin, ...]
    subject: Subject | None = field(default=None, compare=False)  # set by the Python API, and not stored

    def __repr__(self) -> str:
        asked, found = self.settings, self.interval
        what = asked.measure if asked.sensitivity is None else f"slope of {asked.measure}"
        unit = MEASURES[asked.measure].unit(self.subject.time_unit) if self.subject else ""
        figure = "with no estimate" if found.estimate is None else f"{found.estimate:.6g} {unit}".rstrip()
        if found.rel_half_width is not None:
            figure += f" +/-{100 * found.rel_half_width:.2g}% at {100 * asked.confidence:g}% confidence"
        verdict = "trusted" if self.trusted else " ".join(["not trusted.", *self.warnings]).rstrip(".")
        return f"<Result: {what} {figure}, {verdict}>"

    @property
    def interval(self) -> Interval:
        """The estimate that the settings ask for, with its confidence interval."""
        if self.settings.sensitivity is not None:
            return self.slope
        return self.measures.get(self.settings.measure, Interval())

    @property
    def trusted(self) -> bool:
        """Whether there is an interval, and it passed every check."""
        return not self.doubts and self.interval.rel_half_width is not None

    @property
    def warnings(self) -> list[str]:
        """Each reason not to believe the interval, with what to try."""
        return [str(doubt) for doubt in self.doubts]


@dataclass(frozen=True)
class Point:
    """One step of a run's history, for charts."""

    cpu_seconds: float
    events: int
    samples: int
    interval: Interval
    trusted: bool


@dataclass(frozen=True, kw_only=True)
class Standing:
    """How one run does in a race, where several schemes estimate the same number.

    A figure that cannot be had is None, never a guess.
    """

    label: str  # the scheme and the options that differ from their defaults; unique in the race
    result: Result
    history: tuple[Point, ...]  # a few hundred points at most, evenly spread on a log axis
    rank: int | None  # 1 needs the least CPU time for any precision; only trusted results are ranked
    events_per_second: float | None
    seconds_needed: float | None  # CPU time still to go to the precision asked for
    variance_reduction: float | None  # per sample, against the race's `crude`
    vrtr: float | None  # variance × time of `crude`, over this entrant's
    no_ratio_because: str | None  # why the last two are None, such as "crude has no hits"
