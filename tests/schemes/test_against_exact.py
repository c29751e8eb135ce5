"""Every registered scheme, on random models over all keys and disciplines, against the exact solver."""

import math
from functools import cache

import pytest

from engine import InputError, Settings, estimate, solve
from engine.measures import CYCLE_MEASURES
from engine.schemes.registry import SCHEMES
from engine.structure.cuts import smallest_cuts
from tests.random_models import random_model
from tests.systems import MOST_ERRORS, chiefly, errors_from, exhaustive

MODELS = 15
SOME_OR_MORE = [MODELS, exhaustive(2 * MODELS)]
SAMPLES = 100_000


@cache
def model_and_truth(seed):
    model = random_model(seed, most_units=6)
    return model, {measure: solve(model, measure).value for measure in CYCLE_MEASURES}


def samples_for(options):
    if "cycle_start" in options:  # a cycle from five failed units takes thousands of events
        return SAMPLES // 5 if options["cycle_start"] >= 5 else SAMPLES
    return SAMPLES * {"crude": 25, "blrc-greedy": 2}.get(options["scheme"], 1)  # the noisiest on mild models


def check(cases, widest=0.05):
    """Each estimate lies near its truth; and as the runs are independent, so does their mean error."""
    errors, widths = [], []
    for seed, options in cases:
        model, truth = model_and_truth(seed)
        result = estimate(model, Settings(samples=samples_for(options), seed=seed, **options))
        for measure, interval in result.measures.items():
            assert abs(errors_from(interval, truth[measure])) < MOST_ERRORS, (seed, measure, interval, truth)
        direction = -1 if result.settings.measure == "mttf" else 1
        errors.append(direction * errors_from(result.interval, truth[result.settings.measure]))
        widths.append(result.interval.rel_half_width)
    assert abs(sum(errors)) / math.sqrt(len(errors)) < 4
    assert sorted(widths)[len(widths) * 3 // 4] < widest, "too wide to catch a wrong likelihood ratio"


def schemes_with(option):
    return [name for name, scheme in SCHEMES.items() if option in scheme.options]


def measure_for(seed):
    return ("unavailability", "mttf", "failure-frequency")[seed % 3]


@pytest.mark.parametrize("models", SOME_OR_MORE)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_scheme_agrees(scheme, models):
    check([(seed, {"scheme": scheme, "measure": measure_for(seed)}) for seed in range(models)], widest=0.03)


@pytest.mark.parametrize("scheme", chiefly(("bfb", "blrc", "zva-v0"), schemes_with("ratio")))
def test_both_parts_of_a_ratio_from_the_same_cycles(scheme):
    check([(seed, {"scheme": scheme, "measure": measure_for(seed), "ratio": "dis"}) for seed in range(10)])


@pytest.mark.parametrize("scheme", chiefly(("bfb", "blrc"), schemes_with("cycle_start")))
def test_semi_stationary_cycles(scheme):
    sizes = {seed: smallest_cuts(model_and_truth(seed)[0], 1)[0].size for seed in range(18)}
    options = {"scheme": scheme}
    cases = [
        (seed, options | {"measure": measure_for(seed), "cycle_start": size - 1})
        for seed, size in sizes.items()
        if size > 1
    ]
    assert len(cases) >= 12
    check(cases, widest=0.1)


@pytest.mark.parametrize("scheme", ["blr", "blrc"])
@pytest.mark.parametrize("allocation", ["rate", "units", "even"])
def test_the_allocations_of_theorem_1(scheme, allocation):
    check([(seed, {"scheme": scheme, "allocation": allocation}) for seed in range(8)])


@pytest.mark.parametrize("models", SOME_OR_MORE)
@pytest.mark.parametrize("scheme", ["bias2", "distance"])
def test_strong_biases(scheme, models):
    check([(seed, {"scheme": scheme, "bias": 0.7, "bias2": 0.85}) for seed in range(models)])


def test_the_random_models_use_every_key():
    models = [model_and_truth(seed)[0] for seed in range(MODELS)]
    groups = [group for model in models for group in model.groups]
    assert len({model.discipline for model in models if model.working_crews < model.units}) == 5
    assert {group.kind for group in groups} == {"link", "node", "component"}
    assert {model.directed for model in models} == {True, False}
    for kind in ("GroupUp", "AllOf", "AnyOf", "AtLeast", "Connected", "Flow"):
        assert any(kind in repr(model.up_when) for model in models)
    assert any(len(group.modes) > 1 for group in groups)
    assert any(group.propagates for group in groups)
    assert any(group.need > 1 for group in groups)
    assert {group.standby_factor for group in groups if group.active < group.count} == {0, 0.3}


def test_a_cycle_start_in_a_cut_is_refused():
    model, _ = model_and_truth(1)
    size = smallest_cuts(model, 1)[0].size
    with pytest.raises(InputError, match=f"not below the smallest cut, which has {size} unit"):
        estimate(model, Settings(scheme="blr", cycle_start=size, samples=100))
