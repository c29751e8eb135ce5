"""Elasticities as gains: by what share a measure improves when one lever is moved a step for the better."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.analysis.figures import cut_in_words
from engine.analysis.weak_points.levers import Exact, Lever, WeakPoint, weak_points
from engine.analysis.weak_points.tiers import Score, TieredRanking, in_tiers
from engine.model.system import Model, Rate
from engine.results import Result

_MORE_IS_BETTER = ("mttf", "mtbf")
# A gain is the linear approximation elasticity × step. Above this elasticity that is too inexact for a step
# of 10%, and a step of 1% is used.
_STEEP = 1.6
_ROUNDING = 1e-5  # exact shares that are this close count as equal


class Gain(NamedTuple):
    lever: Lever
    share: float  # negative where the measure gets worse
    half_width: float
    trusted: bool
    exact: float | None


def points_of(result: Result, model: Model) -> list[WeakPoint]:
    """The run's sensitivities by lever, for the measure that it was asked for."""
    return weak_points(model, result.sensitivities.get(result.settings.measure, ()))


def step_for(points: Sequence[WeakPoint]) -> float:
    """The relative cut in a rate, a chance or a time for which gains are quoted: 10%, or 1% if steep."""
    return 0.01 if any(abs(point.elasticity.estimate or 0) > _STEEP for point in points) else 0.1


def ranked_gains(points: Sequence[WeakPoint], measure: str, side: Rate, exact: Exact) -> list[Gain]:
    """The gain from a step in each lever of one side, the largest first."""
    step, gains = step_for(points), []
    for point in (point for point in points if point.lever.side == side):
        factor = step if (point.rate == "repair") == (measure in _MORE_IS_BETTER) else -step
        share, truth = factor * (point.elasticity.estimate or 0), point.lever.exact(exact)
        gains.append(
            Gain(point.lever, share, step * point.half_width, point.trusted, truth and factor * truth)
        )
    return sorted(gains, key=lambda gain: -gain.share)


def gain_tiers(gains: Sequence[Gain], confidence: float) -> TieredRanking:
    """The gains by the labels of their levers."""
    return in_tiers(
        [Score(gain.lever.label, gain.share, gain.half_width, gain.trusted) for gain in gains], confidence
    )


def levers_named(labels: Sequence[str], gains: Sequence[Gain]) -> list[Lever]:
    by_label = {gain.lever.label: gain.lever for gain in gains}
    return [by_label[label] for label in labels]


def cut_tiers(result: Result, model: Model) -> TieredRanking:
    """The run's cuts by their shares. Each is named in full, so that no two have one name."""
    scores = []
    for cut in result.cut_shares:
        share, width = cut.share.estimate or 0.0, cut.share.rel_half_width
        half_width = share * (1 if width is None else max(width, _ROUNDING))
        scores.append(Score(cut_in_words(cut, model, in_full=True), share, half_width, trusted=True))
    return in_tiers(scores, result.settings.confidence)
