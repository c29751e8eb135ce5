"""How often intervals hold the true value, over many seeds (Goyal et al. 1989, table 3)."""

import math
import statistics
from dataclasses import dataclass, replace

from scipy.special import betaincinv, stdtrit

from engine.errors import InputError
from engine.model.system import Model
from engine.results import Interval
from engine.runs.preparation import REFEREE, prepare
from engine.runs.truth import TrueValue, true_value
from engine.settings import Settings
from engine.studies.study import Study
from engine.studies.trials import Outcome, Row, Trial, cell

FEWEST_SEEDS, MOST_SEEDS = 10, 10_000
SHARE_CONFIDENCE = 0.95  # of the intervals on the share covered and on the bias
# A true value that is known to a fifth of the runs' half-width lowers a coverage of 90% by under a point.
SHARP_ENOUGH = 5
_REFERENCE_FINER = 10
_FIRST_SEEDS = 5  # they show how wide the intervals are, and so how well the true value must be known
_REFERENCE = None  # the key of the far more precise run


@dataclass(frozen=True)
class Share:
    covered: int
    runs: int

    @property
    def interval(self) -> Interval:
        """Clopper and Pearson's."""
        if not self.runs:
            return Interval()
        missed, tail = self.runs - self.covered, (1 - SHARE_CONFIDENCE) / 2
        low = float(betaincinv(self.covered, missed + 1, tail)) if self.covered else 0.0
        high = float(betaincinv(self.covered + 1, missed, 1 - tail)) if missed else 1.0
        return Interval(self.covered / self.runs, low, high)


@dataclass(frozen=True)
class Findings:
    truth: TrueValue
    runs: list[Outcome[int | None]]  # those that reached their own end
    of_all: Share  # a run with no interval counts as a miss, as in the paper
    of_trusted: Share
    bias: Interval  # the mean of estimate / truth − 1, over the runs that have an estimate
    mean_width: float | None  # relative half-width

    @property
    def truth_is_sharp(self) -> bool:
        return self.truth.uncertainty * SHARP_ENOUGH <= (self.mean_width or math.inf)


class Coverage(Study[int | None]):
    """Each run is the very one that `estimate` makes with its seed, stopping rule and trust checks too."""

    def __init__(self, model: Model, settings: Settings, seeds: int, truth: TrueValue | None = None) -> None:
        if not FEWEST_SEEDS <= seeds <= MOST_SEEDS:
            raise InputError(f"a coverage study takes {FEWEST_SEEDS} to {MOST_SEEDS:,} seeds, not {seeds:,}")
        super().__init__(model, settings)
        self.seeds = seeds
        self.truth = truth  # None until it has been found

    @property
    def planned(self) -> int:
        return max(super().planned, self.seeds)

    def _conduct(self) -> None:
        self._compile(self.settings)
        # Every other scheme's set-up draws on the seed, for a pilot or for its second opinion.
        shared = prepare(self.model, self.settings) if self.settings.scheme == REFEREE else None
        trials = [Trial[int | None](at, self.model, self.settings, shared) for at in range(self.seeds)]
        first = self._run(trials[:_FIRST_SEEDS])
        if first[0].result and first[0].result.error:
            raise InputError(first[0].result.error)
        widths = [outcome.interval.rel_half_width or 1.0 for outcome in first]
        self.truth = self.truth or self._find_truth(min(statistics.median(widths), 0.1))
        self._run(trials[_FIRST_SEEDS:])

    def _find_truth(self, width: float) -> TrueValue:
        asked = self.settings
        known = true_value(self.model, asked.measure, asked.horizon, asked.downtime)
        if known and known.uncertainty * SHARP_ENOUGH <= width:
            return known
        precise = replace(
            asked.question,
            precision=width / _REFERENCE_FINER,
            max_seconds=asked.max_seconds and asked.max_seconds * _REFERENCE_FINER,
            confidence=asked.confidence,
        )
        (run,) = self._run([Trial(_REFERENCE, self.model, precise)])
        value, uncertainty = run.interval.estimate, run.interval.rel_half_width
        if run.trusted and value and uncertainty and not (known and known.uncertainty < uncertainty):
            return TrueValue(value, uncertainty, f"a far more precise run of {REFEREE}")
        if known is None:
            raise InputError(
                "there is no true value to check against: the model is too large to solve exactly, and a "
                f"long run of {REFEREE} cannot be believed. {' '.join(run.reasons)}"
            )
        return known

    def findings(self) -> Findings | None:
        """None until the true value is known."""
        if (truth := self.truth) is None:
            return None
        runs = self._whole_runs()
        trusted = [run for run in runs if run.trusted]
        widths = [run.interval.rel_half_width for run in runs if run.interval.rel_half_width]
        return Findings(
            truth,
            runs,
            Share(sum(covers(run.interval, truth.value) for run in runs), len(runs)),
            Share(sum(covers(run.interval, truth.value) for run in trusted), len(trusted)),
            _bias([run.interval.estimate for run in runs if run.interval.estimate], truth),
            statistics.fmean(widths) if widths else None,
        )

    def rows(self) -> list[Row]:
        truth = self.truth.value if self.truth else None
        return [
            {
                **run.row(self.model.time_unit),
                "true value": cell(truth),
                "covers": "" if truth is None else "yes" if covers(run.interval, truth) else "no",
            }
            for run in self._whole_runs()
        ]

    def _whole_runs(self) -> list[Outcome[int | None]]:
        return [
            run
            for run in self.outcomes()
            if run.key is not _REFERENCE
            and run.result
            and run.result.ending not in (None, "stopped", "abandoned")
        ]


def covers(interval: Interval, value: float) -> bool:
    """With no hits, an interval may have only one end."""
    if interval.low is None and interval.high is None:
        return False
    return (interval.low or 0.0) <= value <= (math.inf if interval.high is None else interval.high)


def _bias(estimates: list[float], truth: TrueValue) -> Interval:
    """The interval allows for the doubt in the true value too."""
    if len(estimates) < 2:
        return Interval()
    errors = [estimate / truth.value - 1 for estimate in estimates]
    mean = statistics.fmean(errors)
    spread = math.sqrt(sum((error - mean) ** 2 for error in errors) / (len(errors) - 1) / len(errors))
    reach = math.hypot(stdtrit(len(errors) - 1, (1 + SHARE_CONFIDENCE) / 2) * spread, truth.uncertainty)
    return Interval(mean, mean - reach, mean + reach)
