"""The JSON in a store of format 1, key by key. Every later release must read it.

These classes are the format, and the engine's own are free to change: where the two part ways, convert in
`engine.store.runs`. Never rename, remove or redefine a key here. A new one needs a default, which is what
older runs get; a reader passes over keys that it does not know.
"""

from typing import Any

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    model_config = ConfigDict(from_attributes=True, defer_build=True)


class Settings(Record):
    measure: str
    horizon: float | None
    downtime: float | None
    curve: bool
    sensitivity: str | None
    sensitivity_rate: str
    sensitivities: bool
    scheme: str
    bias: float
    bias2: float
    allocation: str
    cycle_start: int | str
    ratio: str
    time_method: str
    precision: float | None
    samples: int | None
    max_seconds: float | None
    confidence: float
    seed: int


class Interval(Record):
    estimate: float | None
    low: float | None
    high: float | None
    rel_half_width: float | None


class Doubt(Record):
    kind: str
    reason: str
    advice: str


class WeightBin(Record):
    low: float
    high: float
    hits: int
    share: float


class CurvePoint(Record):
    at: float
    interval: Interval
    trusted: bool


class Sensitivity(Record):
    group: str
    rate: str
    elasticity: Interval
    trusted: bool
    together: "Sensitivity | None" = None


class CutShare(Record):
    clauses: list[tuple[list[str], int]]  # groups, and how many of their units are down
    share: Interval
    of: str


class Result(Record):
    settings: Settings
    phase: str
    ending: str | None
    measures: dict[str, Interval]
    curve: list[CurvePoint]
    slope: Interval
    sensitivities: dict[str, list[Sensitivity]]  # by measure
    cut_shares: list[CutShare]
    doubts: list[Doubt]
    notes: list[str]
    error: str | None
    samples: int
    hits: int
    events: int
    seconds: float
    cpu_seconds: float
    effective_samples: float
    weights: list[WeightBin]


class Point(Record):
    cpu_seconds: float
    events: int
    samples: int
    interval: Interval
    trusted: bool


class Entrant(Record):
    result: Result
    history: list[Point]


class TrueValue(Record):
    value: float
    uncertainty: float
    source: str


class Run(Record):
    """The column `runs.run`."""

    page: str
    story: str
    document: dict[str, Any]  # the keys of a model file
    labels: list[str]
    entrants: list[Entrant]
    truths: dict[str, TrueValue]  # by measure


class Summary(Record):
    """The column `runs.summary`."""

    page: str
    model: str
    service: str = ""  # in words; where it is empty, the run's document says
    time_unit: str
    labels: list[str]
    answer: Result
    state: str
    can_go_on: bool


class Multipliers(Record):
    first: float
    last: float
    points: int


class StudyRequest(Record):
    kind: str
    document: dict[str, Any]
    entrants: list[Settings]
    multipliers: Multipliers
    rate: str
    groups: list[str]
    target: str
    against: dict[str, Any] | None
    seeds: int
    pool: str | None = None
    stock: str | None = None
    most_extra: int | None = None
    most_designs: int = 200


class Outcome(Record):
    # By kind of study. rates: a multiplier, or a value of start_at. crews, stock: their number.
    # upgrades: a group, or null for today. costs: for each thing added, its position among the priced
    # items that can be added, by rising price and then in the order groups, pools, stocks.
    # designs: A or B. rarity: ε and a label. coverage: an entrant's position, or null for the true value.
    key: Any
    settings: Settings
    result: Result | None
    seconds_per_sample: float | None


class StudyProgress(Record):
    outcomes: list[Outcome]
    ending: str | None
    error: str | None
    paused: bool
    seconds: float
    truth: TrueValue | None


class Study(Record):
    """The column `runs.run`, where the summary has the key `study`."""

    story: str
    request: StudyRequest
    progress: StudyProgress
    build: str = ""  # a digest of the sources that last ran it


class StudySummary(Record):
    """The column `runs.summary`."""

    study: str  # its kind
    model: str
    service: str = ""  # in words; where it is empty, the run's document says
    answer: str
    state: str
    can_go_on: bool
