from dataclasses import replace

import pytest

import engine
from engine import InputError, Settings, estimate, load_model
from tests.systems import errors_from, one_group


def numbers(result):
    return replace(result, seconds=0, cpu_seconds=0)


@pytest.mark.parametrize(
    "settings",
    [
        Settings(precision=0.005),
        Settings(scheme="crude", samples=200_000),
        Settings(scheme="blr", measure="mttf", precision=0.2),
        Settings(scheme="blrc", cycle_start=3, samples=20_000),
    ],
)
def test_a_seed_gives_the_same_numbers_on_any_number_of_threads(settings):
    model = load_model("network21")
    alone = numbers(estimate(model, settings, threads=1))
    assert numbers(estimate(model, settings, threads=2)) == alone
    assert numbers(estimate(model, settings, threads=5)) == alone
    assert estimate(model, replace(settings, seed=2)).interval != alone.interval


def test_each_limit_ends_a_run():
    model = one_group()
    by_samples = estimate(model, Settings(scheme="bfb", samples=12_345, precision=1e-6))
    assert (by_samples.ending, by_samples.samples) == ("samples", 12_345)
    by_precision = estimate(model, Settings(scheme="bfb", samples=10**9, precision=0.01))
    assert by_precision.ending == "precision"
    assert 0.008 < by_precision.interval.rel_half_width <= 0.01
    assert estimate(model, Settings(scheme="bfb", max_seconds=0.2, precision=1e-9)).ending == "time"
    assert estimate(model).settings.precision == 0.01


def test_a_single_sample_has_no_interval():
    result = estimate(one_group(), Settings(samples=1))
    assert (result.samples, result.interval.rel_half_width, result.trusted) == (1, None, False)


@pytest.mark.parametrize("scheme", ["auto", "bfb"])
def test_intervals_cover_with_the_stopping_rule_on(scheme):
    model = load_model("plant-fcfs")
    precision = 0.002 if scheme == "auto" else 0.05
    results = [
        estimate(model, Settings(scheme=scheme, precision=precision, seed=seed)) for seed in range(200)
    ]
    covered = sum(abs(errors_from(result.interval, 0.0003117887677)) < 1.645 for result in results)
    assert 0.84 <= covered / 200 <= 0.96


def test_a_cycle_that_will_not_end_stops_the_run_and_says_why():
    overloaded = one_group(count=300, failure_rate=0.1, crews=1)
    result = estimate(overloaded, Settings(scheme="crude", precision=0.01))
    assert (result.ending, result.trusted) == ("endless-cycle", False)
    assert "crews are overloaded, with 30.0 times the work" in result.warnings[-1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"scheme": "blrx"}, "did you mean 'blrc?'"),
        ({"measure": "mtf"}, "did you mean 'mttf'"),
        ({"bias": 1}, "bias must lie between 0 and 1"),
        ({"precision": float("nan")}, "precision must lie between"),
        ({"samples": 0}, "samples must be 1 or more"),
        ({"scheme": "blr", "measure": "gamma", "cycle_start": 1}, "gamma is defined by cycles"),
    ],
)
def test_bad_settings_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        estimate(one_group(), Settings(**options))


def test_the_public_names_are_all_there():
    assert all(hasattr(engine, name) for name in engine.__all__)
