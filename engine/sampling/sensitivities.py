"""The sensitivities and the cuts' shares that a run with scores reports, and the doubts about them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from engine.measures import MEASURES, Total
from engine.model.shared_factors import shared_factors
from engine.model.system import Rate
from engine.results import CutShare, Doubt, Interval, Result, Sensitivity
from engine.sampling.batches import RARE, BatchSequence
from engine.sampling.elasticities import Elasticities, elasticities_of
from engine.sampling.folds import Ratio
from engine.sampling.intervals import estimate_of, quantile
from engine.sampling.scores import FAILURE, score_places
from engine.sampling.tally import Tally

# A biased scheme may starve the very paths on which a group matters, and show no sign of it.
FEWEST_HITS_WITH = 10
# Where every elasticity is near zero, precision is measured against this instead of the largest; or
# against one group's even share, if that is less, as in a long chain of like links.
_NEGLIGIBLE = 0.1
_LEADING = 0.2  # of the largest elasticity


def slope_of(sequence: BatchSequence) -> Interval:
    """Rate × ∂measure/∂rate for the one rate that was asked about."""
    found = elasticities_of(sequence.measure, sequence.tallies)
    measure = estimate_of(sequence.measure, sequence.tallies)
    if not (found and measure):
        return Interval()
    return found.interval(_asked(sequence), sequence.settings.confidence, measure.value)


def slope_doubts(sequence: BatchSequence, advice: str) -> tuple[Doubt, ...]:
    """Reasons not to believe the sensitivities, beyond those about the measure itself."""
    if not sequence.settings.scored:
        return ()
    found, name = elasticities_of(sequence.measure, sequence.tallies), sequence.settings.sensitivity
    if found is None:
        return (Doubt("few-hits", "There are too few samples to judge the sensitivities.", "Run it longer."),)
    if name is not None and not _well_met(sequence, sequence.tallies)[_asked(sequence)[0]]:
        of_a_rate = sequence.settings.sensitivity_rate in get_args(Rate)
        met = f"had a unit of '{name}' down" if of_a_rate else f"involved that parameter of '{name}'"
        reason = f"Fewer than {FEWEST_HITS_WITH} of the samples that failed {met}."
        return (Doubt("few-hits", reason, advice),)
    if name is not None and not found.steady[_asked(sequence)]:
        return (Doubt("uneven-weights", "A few samples carry the sensitivity.", advice),)
    return ()


def relative_width(sequence: BatchSequence) -> float:
    """The relative half-width of the sensitivity asked about, or else the widest over the largest of all."""
    if sequence.settings.sensitivity is not None:
        return slope_of(sequence).rel_half_width or math.inf
    found = elasticities_of(sequence.measure, sequence.tallies)
    if found is None:
        return math.inf
    parts = [found]
    if shared_factors(sequence.plan.model):
        parts += filter(None, [elasticities_of(sequence.measure, _by_shared_factor(sequence))])
    largest = max(np.abs(part.values).max() for part in parts)
    # One long storm or wait can carry a leading elasticity, which would then drop out of the ranking.
    leading = (part.steady[np.abs(part.values) > max(_LEADING * largest, _NEGLIGIBLE)] for part in parts)
    if sequence.plan.model.couplings and not all(steady.all() for steady in leading):
        return math.inf
    widest = quantile(sequence.settings.confidence, found.freedom) * max(part.errors.max() for part in parts)
    return float(widest / max(largest, min(_NEGLIGIBLE, 1 / len(found.values))))


def with_sensitivities(result: Result, sequence: BatchSequence) -> Result:
    if sequence.settings.sensitivity is not None:
        result = replace(result, slope=slope_of(sequence))
    if not sequence.settings.sensitivities:
        return result
    every = {name: elasticities_of(MEASURES[name], sequence.tallies) for name in result.measures}
    listed = {
        name: tuple(_listed(sequence, name, found, not result.doubts))
        for name, found in every.items()
        if found
    }
    return replace(result, sensitivities=listed, cut_shares=_cut_shares(sequence))


def _cut_shares(sequence: BatchSequence) -> tuple[CutShare, ...]:
    rare = sequence.tallies[RARE]
    of_downtime = "unavailability" in sequence.plan.measures
    row = rare.totals.index(Total.DOWNTIME if of_downtime else Total.HIT)
    if rare.folds is None or rare.folds.freedom < 2 or not rare.folds.totals[row].any():
        return ()
    shares, groups = Ratio.of(rare.folds.by_cut, rare.folds.totals[row]), sequence.plan.model.groups
    variances = rare.folds.variance(shares.residuals) + rare.unseen_variance(rare.totals[row])
    halves = quantile(sequence.settings.confidence, int(rare.folds.freedom)) * np.sqrt(variances)
    found = [
        CutShare(
            tuple((tuple(groups[at].id for at in clause.groups), clause.failed) for clause in cut.clauses),
            Interval(min(share, 1.0), max(share - half, 0.0), min(share + half, 1.0), half / share),
            "downtime" if of_downtime else "outages",
        )
        for (cut, _), share, half in zip(
            sequence.plan.likely_cuts, shares.value.tolist(), halves.tolist(), strict=False
        )
        if share > 0
    ]
    return tuple(sorted(found, key=lambda cut: -(cut.share.estimate or 0)))


def _listed(
    sequence: BatchSequence, measure: str, found: Elasticities, trusted: bool
) -> Iterator[Sensitivity]:
    model, sound = sequence.plan.model, found.steady & _well_met(sequence, sequence.tallies)[:, None]
    together = {(own.group, own.rate): own for own in _shared_factors(sequence, measure, trusted)}
    for name, rate in model.parameters:
        place = score_places(model)[name, rate]
        interval = found.interval(place, sequence.settings.confidence)
        yield Sensitivity(name, rate, interval, trusted and bool(sound[place]), together.get((name, rate)))


def _shared_factors(sequence: BatchSequence, measure: str, trusted: bool) -> Iterator[Sensitivity]:
    """The sensitivity to each rate factor that several groups share, under the id of the first.

    Elasticities add. Adding them within each fold gives an interval that allows for their correlation.
    """
    model = sequence.plan.model
    if not (shared := shared_factors(model)):
        return
    tallies = _by_shared_factor(sequence)
    found, met = elasticities_of(MEASURES[measure], tallies), _well_met(sequence, tallies)
    assert found is not None
    for row, names in enumerate(shared):
        interval = found.interval((row, FAILURE), sequence.settings.confidence)
        sound = bool(found.steady[row, FAILURE] and met[row])
        yield Sensitivity(names[0], "rate_factor", interval, trusted and sound)


def _by_shared_factor(sequence: BatchSequence) -> list[Tally]:
    """The tallies, with a row of slopes for each of the model's `shared_factors` in place of their own."""
    model = sequence.plan.model
    sets = [
        [score_places(model)[name, "rate_factor"][0] for name in names] for names in shared_factors(model)
    ]
    return [replace(tally, folds=tally.folds and tally.folds.summed(sets)) for tally in sequence.tallies]


def _well_met(sequence: BatchSequence, tallies: Sequence[Tally]) -> NDArray[np.bool_]:
    """For each group, whether enough hits had it down. Under even weights, what was not met is small."""
    folds = tallies[RARE].folds
    assert folds is not None
    return folds.hits_with >= (0 if sequence.plan.even_weights else FEWEST_HITS_WITH)


def _asked(sequence: BatchSequence) -> tuple[int, int]:
    """The parameter whose sensitivity the settings ask for, as a place in `Elasticities`."""
    settings = sequence.settings
    return score_places(sequence.plan.model)[settings.sensitivity or "", settings.sensitivity_rate]
