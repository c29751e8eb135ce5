import math
import random

import pytest

from engine import InputError, Settings, estimate, load_model, solve
from engine.model.document import model_from_document
from engine.model.workload import workload_of
from engine.sampling.estimates import intervals_of
from engine.schemes.auto import chain_builder
from engine.schemes.auto import long_run_plan as plan
from engine.schemes.auto.binning import Detail
from tests.random_models import random_model
from tests.systems import (
    MOST_ERRORS,
    birth_death_unavailability,
    blocks_in_series,
    draw_all,
    errors_from,
    one_group,
    ring,
)


def check(model, truth, most_events, precision=0.01, measure="unavailability"):
    result = estimate(model, Settings(measure=measure, precision=precision, samples=most_events))
    assert result.trusted, result.warnings
    assert result.ending == "precision"
    assert result.events < most_events
    assert abs(errors_from(result.interval, truth)) < 4
    return result


def check_every_measure(model, settings, widest=0.05, **options):
    intervals = intervals_of(draw_all(plan.auto(model, settings, **options), settings))
    assert settings.measure in intervals
    for measure, interval in intervals.items():
        assert interval.rel_half_width < widest, f"{measure} is too wide to catch a wrong likelihood ratio"
        assert abs(errors_from(interval, solve(model, measure).value)) < MOST_ERRORS, measure


@pytest.mark.parametrize("measure", ["unavailability", "mttf"])
def test_the_other_measures_of_a_run_allow_for_outages_that_it_does_not_steer_to(measure):
    widths = []
    for seed in range(30):
        model = random_model(seed, stiff=True, most_units=5)
        for name, interval in estimate(model, Settings(measure=measure, samples=3000)).measures.items():
            assert abs(errors_from(interval, solve(model, name).value)) < MOST_ERRORS, (seed, name)
            widths += [interval.rel_half_width] * (name != measure)
    assert sum(width < 0.02 for width in widths) > 90, "an allowance that is large enough always covers"


@pytest.mark.parametrize("seed", range(60))
def test_rates_and_chances_orders_of_magnitude_apart(seed):
    model, measure = random_model(seed, stiff=True), ("unavailability", "mttf", "failure-frequency")[seed % 3]
    check(model, solve(model, measure).value, 2_000_000, precision=0.003, measure=measure)


def test_rival_cuts_of_different_sizes_rates_and_repair_times():
    blocks = [
        [(1e-12, 1e-3)],
        [(3e-6, 0.1)] * 2,
        [(1e-2, 10)] * 3,
        [(1e-7, 1e-2), (1e-3, 1), (0.1, 1)],
        [(0.1, 1)] * 9,
    ]
    check(*blocks_in_series(blocks), 2_000_000)


def test_a_slow_repair_that_holds_up_the_only_crew():
    components = [
        {"id": "quick", "count": 3, "failure_rate": 1e-4, "repair_rate": 10},
        {"id": "slow", "failure_rate": 1e-9, "repair_rate": 1e-3},
    ]
    model = model_from_document({"repair": {"crews": 1}, "components": components, "up_when": "quick"})
    truth = solve(model).value
    assert truth > 1000 * birth_death_unavailability(3, 1, 1e-4, 10, 1), "the hold-up is the whole answer"
    check(model, truth, 100_000)


@pytest.mark.parametrize("seed", range(20))
def test_it_stays_unbiased_with_one_leading_cut(seed, any_structure):
    model, settings = random_model(seed, most_units=6), Settings(samples=100_000, seed=seed)
    check_every_measure(model, settings, widest=0.01, most_leading=1)


@pytest.mark.parametrize("seed", range(20))
def test_it_stays_unbiased_where_cuts_share_the_coarsest_chains(seed, monkeypatch):
    monkeypatch.setattr(chain_builder, "_FEW_SHAPES", 0)
    monkeypatch.setattr(chain_builder, "_MOST_WITH_PROPAGATION", 0)
    monkeypatch.setattr(
        chain_builder, "_MOST_SIZES", seed % 2
    )  # with none, every cut gets the stand-in chain
    monkeypatch.setattr(chain_builder, "_LEADING_SHAPE", 2)
    monkeypatch.setattr(chain_builder, "_COMMON_SHAPE", 100)
    check_every_measure(random_model(seed, most_units=6), Settings(samples=200_000, seed=seed))


def test_a_ring_has_far_more_likely_cuts_than_lead(any_structure):
    result = check(*ring(200, 1e-7, crews=2), 1_000_000)
    assert ("No decision diagram fits" in result.notes[0]) == (any_structure == "list")


def test_a_thousand_links():
    check(load_model("ladder1000"), 3.535083378e-06, 20_000)


def test_the_21_link_network():
    check(load_model("network21-random-unit"), 1.27043625e-05, 500_000)


def test_a_large_network_that_is_seldom_all_up():
    rng = random.Random(1)
    model, truth = blocks_in_series([[(rng.uniform(0.02, 0.04), 1) for _ in range(4)] for _ in range(120)])
    assert workload_of(model).events_per_cycle > 1e6
    check(model, truth, 3_000_000)


@pytest.mark.parametrize("measure", ["unavailability", "mttf", "failure-frequency"])
def test_a_threshold_that_is_seldom_all_up(measure):
    model = one_group(count=300, need=270, failure_rate=0.04, crews=20)
    assert workload_of(model).seldom_all_up
    check(model, solve(model, measure).value, 30_000_000, precision=0.03, measure=measure)


@pytest.mark.parametrize("seed", range(20))
def test_walks_from_a_plain_run_agree_on_any_model(seed, monkeypatch):
    monkeypatch.setattr("engine.model.workload.Workload.seldom_all_up", True)
    monkeypatch.setattr(plan, "OFTEN_DOWN", 1 if seed % 5 else 0)
    settings = Settings(
        measure=("unavailability", "mttf")[seed % 2], samples=60_000 if seed % 5 else 3_000_000, seed=seed
    )
    check_every_measure(random_model(seed, most_units=6), settings)


def test_overloaded_crews():
    model = one_group(count=200, need=100, failure_rate=0.01, crews=1)
    check(model, birth_death_unavailability(200, 100, 0.01, 1, 1), 50_000_000, precision=0.05)


def test_weights_too_small_to_square():
    model = one_group(count=40, failure_rate=1e-6)
    truth = (1e-6 / (1 + 1e-6)) ** 40
    assert truth**2 == 0
    check(model, truth, 100_000)


@pytest.mark.parametrize(
    ("name", "most"), [("database", 0.005), ("threshold-80", 0.04), ("three-types-n12-eps0.1", 0.05)]
)
def test_one_sample_of_gamma_is_nearly_exact(name, most):
    result = estimate(load_model(name), Settings(measure="gamma", samples=100_000))
    assert result.interval.rel_half_width / 1.645 * math.sqrt(result.samples) < most


def series(groups, others=(), **repair):
    up_when = {"all": [group["id"] for group in groups]}
    defaults = {"failure_rate": 1e-6, "repair_rate": 1}
    document = {"defaults": defaults, "repair": repair, "components": [*groups, *others], "up_when": up_when}
    return model_from_document(document)


def test_the_common_cause_that_matters_is_the_rarest_of_many():
    def strikes(chance, times):
        return [{"to": "triple", "probability": chance}] * times

    others = [{"id": at, "propagates": strikes(0.01, 1)} for at in range(5)]
    others.append({"id": "flood", "failure_rate": 1e-9, "propagates": strikes(0.3, 3)})
    model = series([{"id": "triple", "count": 3}], others, crews=2)
    check(model, solve(model, max_states=20_000).value, 100_000)


def test_hundreds_of_pairs_each_with_its_own_common_cause():
    rng = random.Random(1)
    pairs = [
        {
            "id": at,
            "count": 2,
            "failure_rate": rng.uniform(1e-8, 1e-7),
            "propagates": [{"to": at, "probability": 1e-3}],
        }
        for at in range(400)
    ]
    # A pair is down for half a repair time after a joint failure; the rest is 1e-4 of that.
    check(series(pairs), sum(pair["failure_rate"] * 1e-3 for pair in pairs), 100_000)


def test_a_rare_slow_mode_in_every_one_of_many_cuts():
    rng = random.Random(1)
    modes = [{"probability": 1 - 1e-5, "repair_rate": 1}, {"probability": 1e-5, "repair_rate": 1e-5}]
    groups = [
        {"id": at, "count": 3, "failure_rate": 10 ** rng.uniform(-10, -9), "modes": modes}
        for at in range(300)
    ]
    mean_repair = 2 - 1e-5
    check(series(groups), sum((group["failure_rate"] * mean_repair) ** 3 for group in groups), 2_000_000)


def test_a_guide_that_cannot_see_a_rare_slow_repair_is_not_trusted(monkeypatch):
    monkeypatch.setattr(
        chain_builder.ChainBuilder, "_options", lambda *_: (1000, [Detail(0, False, 0.01)], [])
    )
    modes = [{"probability": 1 - 1e-5, "repair_rate": 1}, {"probability": 1e-5, "repair_rate": 1e-5}]
    triple = {"id": "triple", "count": 3, "failure_rate": 1e-7, "modes": modes}
    model = model_from_document({"repair": {"crews": 1}, "components": [triple], "up_when": "triple"})
    result = estimate(model, Settings(measure="mttf", samples=5000))
    assert "rough-guide" in [doubt.kind for doubt in result.doubts]


def test_a_guide_that_cannot_see_a_common_cause_is_not_trusted(monkeypatch):
    monkeypatch.setattr(chain_builder.ChainBuilder, "_if_it_fits", lambda *_: None)
    flood = {"id": "flood", "failure_rate": 1e-12, "propagates": [{"to": "triple", "probability": 0.9}] * 3}
    result = estimate(series([{"id": "triple", "count": 3}], [flood]), Settings(samples=5000))
    assert "rough-guide" in [doubt.kind for doubt in result.doubts]


def test_a_chance_below_the_range_of_numbers_is_refused():
    with pytest.raises(InputError, match="too small for the numbers used"):
        estimate(one_group(count=200, failure_rate=1e-6))


@pytest.mark.parametrize(
    ("crews", "up_when"),
    [
        ("unlimited", "lasting"),
        (1, "lasting"),
        ("unlimited", {"all": ["lasting", "quick"]}),
        ("unlimited", {"any": ["lasting", "quick"]}),
        (2, {"any": ["lasting", "quick"]}),
    ],
)
def test_the_mttf_where_a_repair_takes_far_longer_than_the_system_lives(crews, up_when):
    components = [
        {"id": "lasting", "count": 2, "mttf": 1000, "mttr": 1e10},
        {"id": "quick", "count": 3, "mttf": 500, "mttr": 2},
    ][: 1 if up_when == "lasting" else 2]
    model = model_from_document({"repair": {"crews": crews}, "components": components, "up_when": up_when})
    truth = 1500 if up_when == "lasting" else solve(model, "mttf").value
    check(model, truth, 50_000_000, measure="mttf")
