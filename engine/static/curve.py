"""The unreliability at other chances, by reweighting one run (Fishman 1987, section 5)."""

import math

import numpy as np
from scipy.special import logit

from engine.arrays import Floats, floats
from engine.model.system import Model
from engine.results import CurvePoint, Interval
from engine.static.chances import down_chances
from engine.static.readings import Reading
from engine.static.states import hazard_of
from engine.static.survey import Survey

_FACTORS = 10 ** np.linspace(-2, 2, 41)
_HIGHEST_MEAN = 0.6  # of the units' chances, past which a curve over them stops
# Reweighting must leave the run worth this many samples, by Fishman's c.
_FEWEST_LEFT = 200


def reweighted(survey: Survey, chances: Floats, confidence: float) -> Reading:
    """Fishman's c, the second moment of the weights, is known beforehand.

    It tells of states that matter at the new chances and that the run never met, as its samples cannot.
    """
    moved = chances != survey.chances
    old, new, counts = survey.chances[moved], chances[moved], survey.counts[moved]
    if not np.all((old > 0) & (old < 1) & (new > 0) & (new < 1)):
        return Reading(Interval(), False)
    log_c = float(counts @ np.log1p((new - old) ** 2 / (old * (1 - old))))
    odds = np.zeros(len(chances))
    odds[moved] = logit(new) - logit(old)
    logs = survey.failed @ odds + counts @ (np.log1p(-new) - np.log1p(-old))
    least_variance = math.expm1(min(log_c, 100)) / survey.samples
    interval, trusted = survey.read(np.exp(np.minimum(logs, 600)), confidence, least_variance)
    return Reading(interval, trusted and least_variance < 1 / _FEWEST_LEFT)


def curve_over_chances(survey: Survey, confidence: float) -> list[CurvePoint]:
    """Each point is at the units' mean chance, when every hazard −ln(1 − q) is multiplied alike."""
    free = (survey.chances > 0) & (survey.chances < 1)
    points = []
    for factor in _FACTORS if free.any() else ():
        chances = np.where(free, -np.expm1(-factor * hazard_of(survey.chances)), survey.chances)
        if factor <= 1 or mean_chance(survey, chances) <= _HIGHEST_MEAN:
            points.append(CurvePoint(mean_chance(survey, chances), *reweighted(survey, chances, confidence)))
    return points


def mean_chance(survey: Survey, chances: Floats) -> float:
    """Over the units whose fate is not certain."""
    units = survey.counts * ((survey.chances > 0) & (survey.chances < 1))
    return float(units @ chances / max(units.sum(), 1))


def curve_over_time(survey: Survey, model: Model, horizon: float, confidence: float) -> list[CurvePoint]:
    """Units with a down probability keep it at every time."""
    return [
        CurvePoint(time, *reweighted(survey, floats(down_chances(model, time)), confidence))
        for time in (horizon * _FACTORS).tolist()
    ]
