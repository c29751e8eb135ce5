"""The unreliability at other chances: as all units get better or worse, or older."""

import numpy as np

from engine.arrays import Floats, floats
from engine.model.system import Model
from engine.results import CurvePoint
from engine.static.chances import down_chances
from engine.static.states import hazard_of
from engine.static.survey import Survey

_FACTORS = 10 ** np.linspace(-2, 2, 41)
_HIGHEST_MEAN = 0.6  # of the units' chances, past which a curve over them stops


def curve_over_chances(survey: Survey, confidence: float) -> list[CurvePoint]:
    """Each point is at the units' mean chance, when every hazard −ln(1 − q) is multiplied alike."""
    free = (survey.chances > 0) & (survey.chances < 1)
    points = []
    for factor in _FACTORS if free.any() else ():
        chances = np.where(free, -np.expm1(-factor * hazard_of(survey.chances)), survey.chances)
        if factor <= 1 or mean_chance(survey, chances) <= _HIGHEST_MEAN:
            points.append(CurvePoint(mean_chance(survey, chances), *survey.at(chances, confidence)))
    return points


def mean_chance(survey: Survey, chances: Floats) -> float:
    """Over the units whose fate is not certain."""
    units = survey.counts * ((survey.chances > 0) & (survey.chances < 1))
    return float(units @ chances / max(units.sum(), 1))


def curve_over_time(survey: Survey, model: Model, horizon: float, confidence: float) -> list[CurvePoint]:
    """Units with a down probability keep it at every time."""
    return [
        CurvePoint(time, *survey.at(floats(down_chances(model, time)), confidence))
        for time in (horizon * _FACTORS).tolist()
    ]
