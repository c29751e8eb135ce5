"""Elasticities as gains: by what share a measure improves with fewer failures, or shorter repairs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine.analysis.figures import cut_in_words
from engine.analysis.weak_points.tiers import Score, TieredRanking, in_tiers
from engine.model.system import Model, Parameter, Rate
from engine.results import Result, Sensitivity

Exact = Mapping[tuple[str, Parameter], float]

_MORE_IS_BETTER = ("mttf", "mtbf")
# A gain is the linear approximation elasticity × step. Above this elasticity that is too inexact for a step
# of 10%, and a step of 1% is used.
_STEEP = 1.6


class Gain(NamedTuple):
    group: str
    share: float  # negative where the measure gets worse
    half_width: float
    trusted: bool
    exact: float | None


def step_for(found: Sequence[Sensitivity]) -> float:
    """The relative cut in failure rates or repair times for which gains are quoted: 10%, or 1% if steep."""
    return 0.01 if any(abs(own.elasticity.estimate or 0) > _STEEP for own in found) else 0.1


def ranked_gains(found: Sequence[Sensitivity], measure: str, rate: Rate, exact: Exact) -> list[Gain]:
    """Each group's gain from a step in one kind of rate, the largest first."""
    step = step_for(found)
    factor = step if (rate == "failure") != (measure in _MORE_IS_BETTER) else -step
    gains = [
        Gain(
            own.group,
            factor * (own.elasticity.estimate or 0),
            step * ((own.elasticity.high or 0) - (own.elasticity.low or 0)) / 2,
            own.trusted,
            factor * exact[own.group, rate] if exact else None,
        )
        for own in found
        if own.rate == rate
    ]
    return sorted(gains, key=lambda gain: -gain.share)


def gain_tiers(gains: Sequence[Gain], confidence: float) -> TieredRanking:
    return in_tiers(
        [Score(gain.group, gain.share, gain.half_width, gain.trusted) for gain in gains], confidence
    )


def cut_tiers(result: Result, model: Model) -> TieredRanking:
    """The run's cuts by their shares. Each is named in full, so that no two have one name."""
    scores = []
    for cut in result.cut_shares:
        share, width = cut.share.estimate or 0.0, cut.share.rel_half_width
        half_width = share * (1 if width is None else width)
        scores.append(Score(cut_in_words(cut, model, in_full=True), share, half_width, trusted=True))
    return in_tiers(scores, result.settings.confidence)
