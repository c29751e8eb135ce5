"""The best next upgrade: one more unit in each candidate group, ranked by what it gains."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress

from engine.analysis.studies.ratios import gain_of, level_with_first, ratio_of
from engine.analysis.studies.study import Study
from engine.analysis.studies.trials import Row, Trial, TrialOutcome, interval_cells
from engine.analysis.studies.variants import group_named, with_another_unit
from engine.errors import InputError
from engine.model.system import Model
from engine.results import Interval
from engine.settings import Settings
from engine.structure.cuts import likeliest_cuts

USUAL_CANDIDATES, MOST_CANDIDATES = 8, 50
TODAY = None  # the key of the model as it is
_CUTS_WEIGHED = 300
_TODAY_FINER = 2  # the unchanged model is run this much more precisely, since its error enters every gain
FINALISTS = 8
# The second round aims at this relative half-width for the best gain. Its runs are between _LEAST_FINER and
# _MOST_FINER times more precise than those of the first.
_GAIN_PRECISION, _LEAST_FINER, _MOST_FINER = 0.05, 2, 20


@dataclass(frozen=True)
class Upgrade:
    group: str
    outcome: TrialOutcome[str | None]
    ratio: Interval  # to today's value
    gain: Interval
    trusted: bool  # whether both this run and that of the unchanged model are trusted


def cut_shares(model: Model) -> dict[str, float]:
    """For each group in the likeliest minimal cuts, the share of their probability that it has a part in."""
    listed = likeliest_cuts(model, _CUTS_WEIGHED)
    costs = [listed.costs.of_cut(cut) for cut in listed.cuts]
    cheapest = min(costs, default=0.0)
    weights = [math.exp(cheapest - cost) for cost in costs]
    total = sum(weights)
    shares: defaultdict[str, float] = defaultdict(float)
    for cut, weight in zip(listed.cuts, weights, strict=True):
        for position in set(cut.groups):
            shares[model.groups[position].id] += weight / total
    return dict(shares)


def surroundings(model: Model) -> list[str]:
    """The groups that bear on the system only through rate factors, as the weather does.

    One more unit of such a group seldom stands for anything that can be bought.
    """
    conditions = {entry.while_down for group in model.groups for entry in group.rate_factors}
    behind = {at for condition in conditions for at in model.groups_behind(condition)}
    found = behind & model.failing - model.groups_behind(model.up_when) if behind else behind
    return [model.groups[at].id for at in sorted(found)]


def likeliest_candidates(model: Model, count: int = USUAL_CANDIDATES) -> list[str]:
    """The groups with the largest `cut_shares`, apart from the `surroundings`."""
    shares, left_out = cut_shares(model), set(surroundings(model))
    names = (model.groups[at].id for at in sorted(model.failing))
    return sorted((name for name in names if name not in left_out), key=lambda name: -shares.get(name, 0))[
        :count
    ]


class Upgrades(Study[str | None]):
    def __init__(self, model: Model, settings: Settings, candidates: Sequence[str] = ()) -> None:
        """If no candidates are given, the study takes those of `likeliest_candidates`."""
        super().__init__(model, settings)
        self.picked_by_cuts = not candidates
        self._candidates = [group_named(model, name).id for name in dict.fromkeys(candidates)]
        if len(self._candidates) > MOST_CANDIDATES:
            raise InputError(f"pick at most {MOST_CANDIDATES} candidates, not {len(self._candidates):,}")

    def _conduct(self) -> None:
        self._try(self._candidates or likeliest_candidates(self.model), 1)
        if not (contenders := self.contenders()):
            return
        leader, precision = contenders[0], contenders[0].gain.rel_half_width or math.inf
        if leader.outcome.result and leader.outcome.result.ending == "time":
            return  # a second run would get no further
        if len(contenders) > 1 or precision > _LEAST_FINER * _GAIN_PRECISION:
            # The second round has new seeds, which also removes the selection bias in the leader's gain.
            finer = min(max(precision / _GAIN_PRECISION, _LEAST_FINER), _MOST_FINER)
            reached = (leader.outcome.interval.rel_half_width or 1) / (self.settings.precision or math.inf)
            self._try([upgrade.group for upgrade in contenders[:FINALISTS]], finer / min(reached or 1, 1))

    def _try(self, groups: Iterable[str], finer: float) -> None:
        trials = [
            Trial[str | None](at, with_another_unit(self.model, at), self._finer(finer)) for at in groups
        ]
        self._run([Trial(TODAY, self.model, self._finer(finer * _TODAY_FINER)), *trials])

    def today(self) -> TrialOutcome[str | None] | None:
        return self.best().get(TODAY)

    def ranking(self) -> list[Upgrade]:
        """The upgrades by falling gain, with those that are not trusted last."""
        best, measure = self.best(), self.settings.measure
        upgrades = []
        for group, outcome in best.items():
            if group is not TODAY:
                ratio = ratio_of(outcome.interval, best[TODAY].interval)
                trusted = outcome.trusted and best[TODAY].trusted
                upgrades.append(Upgrade(group, outcome, ratio, gain_of(ratio, measure), trusted))
        return sorted(
            upgrades, key=lambda u: (not u.trusted, u.gain.estimate is None, -(u.gain.estimate or 0))
        )

    def contenders(self) -> list[Upgrade]:
        """The leading upgrade, and those that are not significantly worse.

        They are compared with each other directly, so the error of the unchanged model's run plays no part.
        """
        trusted = [upgrade for upgrade in self.ranking() if upgrade.trusted]
        level = level_with_first([upgrade.outcome.interval for upgrade in trusted], self.settings)
        return list(compress(trusted, level))

    def rows(self) -> list[Row]:
        if (today := self.today()) is None:
            return []
        runs = [("", Interval(), today), *((each.group, each.gain, each.outcome) for each in self.ranking())]
        return [
            {"one more unit in": group, **interval_cells("gain", gain), **outcome.row(self.model.time_unit)}
            for group, gain, outcome in runs
        ]
