"""What a run with scores tells of its rates and cuts."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from engine.measures import MEASURES, Total
from engine.model.system import Model, Rate
from engine.results import CutShare, Doubt, Interval, Result, Sensitivity
from engine.runs.ledger import RARE, Ledger
from engine.stats.elasticities import Elasticities, elasticities_of
from engine.stats.folds import Ratio
from engine.stats.intervals import estimate_of, quantile

# A biased scheme may starve the very paths on which a group matters, and show no sign of it.
FEWEST_HITS_WITH = 10
# Where every elasticity is near zero, precision is measured against this instead of the largest; or
# against one group's even share, if that is less, as in a long chain of like links.
_NEGLIGIBLE = 0.1


def slope_of(ledger: Ledger) -> Interval:
    """Rate × ∂measure/∂rate for the one rate that was asked about."""
    found = elasticities_of(ledger.measure, ledger.tallies)
    measure = estimate_of(ledger.measure, ledger.tallies)
    if not (found and measure):
        return Interval()
    return found.interval(_asked(ledger), ledger.settings.confidence, measure.value)


def slope_doubts(ledger: Ledger) -> tuple[Doubt, ...]:
    """Beyond those about the measure itself."""
    if not ledger.settings.scored:
        return ()
    found, name = elasticities_of(ledger.measure, ledger.tallies), ledger.settings.sensitivity
    if found is None:
        return (Doubt("few-hits", "There are too few samples to judge the sensitivities.", "Run it longer."),)
    advice = (
        "Run it longer." if ledger.settings.scheme == "auto" else "Run it longer, or try the scheme auto."
    )
    if name is not None and not _well_met(ledger)[_asked(ledger)[0]]:
        reason = f"Fewer than {FEWEST_HITS_WITH} of the samples that failed had a unit of '{name}' down."
        return (Doubt("few-hits", reason, advice),)
    if name is not None and not found.steady[_asked(ledger)]:
        return (Doubt("uneven-weights", "A few samples carry the sensitivity.", advice),)
    return ()


def relative_width(ledger: Ledger) -> float:
    """Of the one sensitivity asked about; or else the widest of all, against the largest of them."""
    if ledger.settings.sensitivity is not None:
        return slope_of(ledger).rel_half_width or math.inf
    found = elasticities_of(ledger.measure, ledger.tallies)
    if found is None:
        return math.inf
    widest = quantile(ledger.settings.confidence, found.freedom) * found.errors.max()
    return float(widest / max(np.abs(found.values).max(), min(_NEGLIGIBLE, 1 / len(found.values))))


def with_sensitivities(result: Result, ledger: Ledger) -> Result:
    if ledger.settings.sensitivity is not None:
        result = replace(result, slope=slope_of(ledger))
    if not ledger.settings.sensitivities:
        return result
    every = {name: elasticities_of(MEASURES[name], ledger.tallies) for name in result.measures}
    listed = {
        name: tuple(_listed(ledger, found, not result.doubts)) for name, found in every.items() if found
    }
    return replace(result, sensitivities=listed, cut_shares=_cut_shares(ledger))


def _cut_shares(ledger: Ledger) -> tuple[CutShare, ...]:
    rare = ledger.tallies[RARE]
    of_downtime = "unavailability" in ledger.plan.measures
    row = rare.totals.index(Total.DOWNTIME if of_downtime else Total.HIT)
    if rare.folds is None or rare.folds.freedom < 2 or not rare.folds.totals[row].any():
        return ()
    shares, groups = Ratio.of(rare.folds.by_cut, rare.folds.totals[row]), ledger.plan.model.groups
    variances = rare.folds.variance(shares.residuals) + rare.unseen_variance(rare.totals[row])
    halves = quantile(ledger.settings.confidence, int(rare.folds.freedom)) * np.sqrt(variances)
    found = [
        CutShare(
            tuple((tuple(groups[at].id for at in clause.groups), clause.failed) for clause in cut.clauses),
            Interval(min(share, 1.0), max(share - half, 0.0), min(share + half, 1.0), half / share),
            "downtime" if of_downtime else "outages",
        )
        for cut, share, half in zip(
            ledger.plan.ranked_cuts, shares.value.tolist(), halves.tolist(), strict=False
        )
        if share > 0
    ]
    return tuple(sorted(found, key=lambda cut: -(cut.share.estimate or 0)))


def _listed(ledger: Ledger, found: Elasticities, trusted: bool) -> Iterator[Sensitivity]:
    model, sound = ledger.plan.model, found.steady & _well_met(ledger)[:, None]
    for name, rate in model.rates_in_use:
        place = _place(model, name, rate)
        interval = found.interval(place, ledger.settings.confidence)
        yield Sensitivity(name, rate, interval, trusted and bool(sound[place]))


def _well_met(ledger: Ledger) -> NDArray[np.bool_]:
    """By group. The weights of `auto` and `crude` are even, so what they have not met is small."""
    folds = ledger.tallies[RARE].folds
    assert folds is not None
    return folds.hits_with >= (0 if ledger.settings.scheme in ("auto", "crude") else FEWEST_HITS_WITH)


def _asked(ledger: Ledger) -> tuple[int, int]:
    return _place(ledger.plan.model, ledger.settings.sensitivity or "", ledger.settings.sensitivity_rate)


def _place(model: Model, name: str, rate: Rate) -> tuple[int, int]:
    return model.index[name], get_args(Rate).index(rate)
