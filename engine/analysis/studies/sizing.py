"""The fewest crews in a pool, or parts in a stock, that meet a target.

The search assumes that one more never does harm. That can be false, as when a part lets a unit of little
importance take the only crew, so `SizeSearch.harm` checks it against the runs.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations

from engine.analysis.studies.ratios import (
    bonferroni,
    is_better,
    merit_of,
    more_is_better,
    normal_quantile,
    ratio_of,
)
from engine.analysis.studies.resources import UNLIMITED, Resource, holdings, in_use, with_amounts
from engine.analysis.studies.study import Study
from engine.analysis.studies.targets import CLOSER, MEETS, MISSES, VERDICT_CELLS, verdict_against
from engine.analysis.studies.trials import Row, Trial, TrialOutcome
from engine.errors import InputError
from engine.model.limits import MAX_STOCK
from engine.model.system import Model
from engine.results import Interval
from engine.settings import Settings

NEARLY = 0.05  # within this share of the result with no limit, more are not worth having
_BELOW, _ABOVE = 2, 3  # the first round tries this many sizes below and above the model's own
_PER_ROUND = 3
_HARM_CONFIDENCE = 0.999  # large sizes all do alike, and noise among them must seldom raise a warning
_AMPLE = 10  # no stock is tried that is over this many times its size today, its units and its parts on order


@dataclass(frozen=True)
class Sizing:
    """Bounds on the smallest size that meets the target: more than `too_few`, and at most `enough`."""

    too_few: float  # one below the least size if none is known to miss, and UNLIMITED if no size will do
    enough: float | None  # None if no size is known to meet it

    @property
    def settled(self) -> bool:
        return self.too_few == UNLIMITED or self.enough == self.too_few + 1

    def leaves_open(self, size: float) -> bool:
        return self.too_few < size and (self.enough is None or size < self.enough)


def sizing_of(verdicts: Mapping[float, int], least: int = 1) -> Sizing:
    enough = min((size for size, verdict in verdicts.items() if verdict == MEETS), default=None)
    missing = (size for size, verdict in verdicts.items() if verdict == MISSES)
    too_few = max((size for size in missing if enough is None or size < enough), default=least - 1)
    return Sizing(too_few, enough)


class SizeSearch(Study[float]):
    """A study that brackets the smallest size, and narrows the bracket with a few runs in each round."""

    def __init__(self, model: Model, settings: Settings, target: float, resource: Resource) -> None:
        super().__init__(model, settings)
        self.target, self.resource = target, resource
        self.today = holdings(model)[resource].amount
        if not (units := sum(group.count for group in resource.groups(model))):
            raise InputError(f"no unit that can fail needs the {resource.noun}s{resource.place(model)}")
        if resource.noun == "part" and settings.measure == "gamma":
            raise InputError(
                "gamma cannot size a stock: a cycle ends only once the shelf is full again, so a chance per "
                "cycle with a stock is not comparable to one with unlimited parts; use mttf or unavailability"
            )
        self._in_use = math.ceil(in_use(model, resource))
        if resource.noun == "crew":
            self.least, self._most = 1, units
        else:
            self.least, self._most = 0, min(_AMPLE * (int(self.today) + units + self._in_use), MAX_STOCK)

    def _conduct(self) -> None:
        centre = int(min(self._in_use + 1 if self.today == UNLIMITED else self.today, self._most))
        more = range(centre, min(centre + _ABOVE, self._most) + 1)
        fewer = range(centre - 1, max(centre - _BELOW, self.least) - 1, -1)  # the slowest runs come last
        self._try([self.today, UNLIMITED, *more, *fewer], self.settings)
        looked_closer: set[float] = set()
        while not (sizing := self.sizing()).settled:
            if untried := self._untried(sizing):
                self._try(untried, self.settings)
            elif doubtful := [at for at in self._straddling(sizing) if at not in looked_closer]:
                # Each is refined only once: repeating until an interval clears the target would bias the
                # verdict.
                self._try(doubtful, self._finer(CLOSER))
                looked_closer.update(doubtful)
            else:
                break

    def _try(self, sizes: Iterable[float], settings: Settings) -> None:
        self._run(
            Trial(size, with_amounts(self.model, {self.resource: size}), settings)
            for size in dict.fromkeys(sizes)
        )

    def _untried(self, sizing: Sizing) -> list[float]:
        """Sizes that would narrow the answer: just above those that miss, and just below those that meet."""
        tried = sorted(self.best())
        sizes = self._between(sizing.too_few, next(size for size in tried if size > sizing.too_few))
        if sizing.enough is not None:
            below = max((size for size in tried if size < sizing.enough), default=self.least - 1)
            sizes += self._between(below, sizing.enough)
        return sizes

    def _between(self, low: float, high: float) -> list[float]:
        if high == UNLIMITED:
            steps = [low + 1, math.ceil(1.25 * low) + 1, 2 * low + 1]
            return [min(size, self._most) for size in steps] if low < self._most else []
        if low < self.least:  # too few make the slowest runs, so go down with care
            steps = [high - 1, math.floor(0.75 * high)]
        else:
            steps = [round(low + (high - low) * part / (_PER_ROUND + 1)) for part in range(1, _PER_ROUND + 1)]
        return [size for size in steps if low < size < high]

    def _straddling(self, sizing: Sizing) -> list[float]:
        """The undecided sizes at both ends of the bracket, except those whose runs were cut short."""
        best = self.best()
        between = [size for size in sorted(best) if sizing.leaves_open(size)]
        ends = dict.fromkeys(between[:1] + between[-1:])
        return [
            at for at in ends if (result := best[at].result) and result.ending in ("precision", "samples")
        ]

    def verdict_on(self, outcome: TrialOutcome[float]) -> int:
        return verdict_against(self.target, outcome)

    def sizing(self) -> Sizing:
        return sizing_of({size: self.verdict_on(run) for size, run in self.best().items()}, self.least)

    def plenty(self) -> float | None:
        """The smallest size tried whose result is significantly within `NEARLY` of that with no limit."""
        runs = self._believed()
        if (unlimited := runs.pop(UNLIMITED, None)) is None:
            return None
        measure = self.settings.measure
        nearly = 1 - NEARLY if more_is_better(measure) else 1 + NEARLY
        good = (
            at for at, run in runs.items() if merit_of(ratio_of(run, unlimited), nearly, measure) == MEETS
        )
        return min(good, default=None)

    def harm(self) -> tuple[float, float] | None:
        """A size and a larger one that does significantly worse, if the runs show such a pair."""
        runs, measure = self._believed(), self.settings.measure
        wider = bonferroni(_HARM_CONFIDENCE, math.comb(len(runs), 2)) / normal_quantile(
            self.settings.confidence
        )
        for smaller, larger in combinations(runs, 2):
            if is_better(runs[smaller], runs[larger], measure, wider):
                return smaller, larger
        return None

    def _believed(self) -> dict[float, Interval]:
        return {size: run.interval for size, run in sorted(self.best().items()) if run.trusted and run.ended}

    def rows(self) -> list[Row]:
        holder = "pool" if self.resource.noun == "crew" else "stock"
        return [
            {
                **({} if self.resource.id is None else {holder: self.resource.id}),
                f"{self.resource.noun}s": "unlimited" if size == UNLIMITED else size,
                "target": self.target,
                "meets the target": VERDICT_CELLS[self.verdict_on(outcome)],
                **outcome.row(self.model.time_unit),
            }
            for size, outcome in sorted(self.best().items())
        ]
