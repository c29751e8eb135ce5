"""What it does to the answer that the units' chances come from tests (Fishman 1987, section 6).

Units of one type share one estimate, q = failed / tested, whose variance is q(1 − q) / tested.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import betaincinv

from engine.errors import InputError
from engine.jit import Floats, floats
from engine.model.system import Model, TestedType
from engine.simulate.random import new_rng
from engine.static.auto import tuned_sampler
from engine.static.chances import Chances, can_be_down
from engine.static.readings import Reading, reading_of
from engine.static.sampler import DOWN, new_samples, with_chances
from engine.static.survey import Survey, survey_of

_RESAMPLING = 10  # its random streams' purpose
_DRAWS, _MOST_SAMPLES, _FEWEST_SAMPLES, _WORK_PER_DRAW = 400, 1000, 20, 200_000


@dataclass(frozen=True)
class TypeEffect:
    record: TestedType
    units: int
    chance: float  # as tested
    disagrees: bool  # some group's own chance lies outside what the tests allow
    bias: float  # of the unreliability; below zero, the reliability is overstated
    deviation: float  # the root of the variance that it puts into the answer


@dataclass(frozen=True)
class InputErrors:
    as_tested: Reading  # the unreliability with each tested type at its chance
    effects: tuple[TypeEffect, ...]  # the one that most needs more testing first
    low: float  # the ends of the interval by resampling
    high: float
    noisy: bool  # simulation error is a visible part of that interval

    @property
    def bias(self) -> float:
        return sum(effect.bias for effect in self.effects)

    @property
    def deviation(self) -> float:
        return math.hypot(*(effect.deviation for effect in self.effects))


def tested_types(model: Model) -> list[TestedType]:
    """Those that some group has."""
    used = {group.type for group in model.groups}
    return [record for record in model.types if record.id in used]


def chance_as_tested(record: TestedType) -> float:
    """Where none failed, or all, the plain share would claim certainty: Jeffreys' mean stands in."""
    if 0 < record.failed < record.tested:
        return record.failed / record.tested
    return (record.failed + 0.5) / (record.tested + 1)


@lru_cache(maxsize=8)
def input_errors(model: Model, chances: Chances, confidence: float, seed: int) -> InputErrors:
    """Groups of no tested type keep their `chances`, which count as exact."""
    records = tested_types(model)
    members = floats([[group.type == record.id for group in model.groups] for record in records])
    untested = floats(chances) * (1 - members.sum(axis=0))
    centre = tuple((untested + floats([chance_as_tested(record) for record in records]) @ members).tolist())
    if not can_be_down(model, centre):
        raise InputError("the system is never down in a snapshot, whatever the tests say")
    survey = survey_of(model, centre, seed)
    effects = [
        _effect(survey, record, own, floats(chances)) for record, own in zip(records, members, strict=True)
    ]
    answers, noise = _resampled(model, centre, untested + _draws(records, seed) @ members, seed)
    low, high = np.quantile(answers, [(1 - confidence) / 2, (1 + confidence) / 2], method="hazen").tolist()
    as_tested = survey.read(np.ones(len(survey.weight)), confidence)
    effects.sort(key=lambda effect: -effect.deviation)
    return InputErrors(as_tested, tuple(effects), low, high, noisy=noise > (high - low) / 10)


def _effect(survey: Survey, record: TestedType, members: Floats, stated: Floats) -> TypeEffect:
    """Equations 36 and 37, with the derivatives taken from the critical units of the down states."""
    chance, units = chance_as_tested(record), int(survey.counts @ members)
    failed, critical = survey.failed @ members, survey.critical @ members
    slopes = survey.weight * critical / (chance * survey.samples)
    curvature = float(slopes @ ((failed - 1) / chance - (units - failed) / (1 - chance)))
    variance = chance * (1 - chance) / record.tested
    # No chance is too low for tests that saw no failure.
    low, high = _quantiles(record, floats([0.005 * bool(record.failed), 0.995]))
    own = stated[members > 0]
    disagrees = bool(own.min() < low or (own.max() > high and record.failed < record.tested))
    return TypeEffect(
        record, units, chance, disagrees, curvature * variance / 2, float(slopes.sum()) * variance**0.5
    )


def _quantiles(record: TestedType, levels: Floats) -> Floats:
    """Of the chance, given the tests and Jeffreys' prior."""
    return floats(betaincinv(record.failed + 0.5, record.tested - record.failed + 0.5, levels))


def _draws(records: list[TestedType], seed: int) -> Floats:
    """A row of the types' chances for each draw, as a Latin hypercube."""
    shuffler, levels = np.random.default_rng([seed, _RESAMPLING]), (np.arange(_DRAWS) + 0.5) / _DRAWS
    columns = [shuffler.permutation(_quantiles(record, levels)) for record in records]
    return floats(np.clip(np.column_stack(columns), 1e-300, 1 - 1e-15))


def _resampled(model: Model, centre: Chances, draws: Floats, seed: int) -> tuple[Floats, float]:
    """The answer at each draw, and its usual simulation error.

    Each has a short run of its own. Reweighting would fail where the units outnumber the tests.
    """
    sampler, rng = tuned_sampler(model, centre).sampler, new_rng(seed, _RESAMPLING)
    work = sampler.draw(new_samples(_MOST_SAMPLES), rng)[0] + 1
    samples = min(max(_MOST_SAMPLES * _WORK_PER_DRAW // work, _FEWEST_SAMPLES), _MOST_SAMPLES)
    answers, errors = [], []
    for chances in draws:
        values = new_samples(samples)
        with_chances(sampler, model, tuple(chances)).draw(values, rng)
        found = reading_of(values[DOWN], samples, 0.68).interval
        answers.append(found.estimate or 0.0)
        errors.append(answers[-1] * (found.rel_half_width or 0.0))
    return floats(answers), float(np.median(errors))
