"""Every scheme of static-unreliability, against all the states of small models."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from engine import Settings, estimate, solve
from engine.arrays import ints
from engine.errors import InputError
from engine.measures import STATIC
from engine.runs.ledger import Ledger, Order
from engine.runs.report import intervals_of
from engine.schemes.planning import plan_for
from engine.schemes.registry import STATIC_SCHEMES
from engine.simulate.random import new_rng
from engine.static.bounds import bounds_of
from engine.static.cut_law import index_cuts
from engine.static.listing import listed_cuts
from engine.static.sampler import DOWN, UNLISTED, WALKED, build_sampler, new_samples
from engine.stats.tally import Tally
from engine.stats.trust import unseen_by_walks
from tests.static.enumeration import bridge, given, grid_edges, network, random_snapshot, unreliability
from tests.systems import MOST_ERRORS, draw_all, errors_from

SEEDS = range(24)


def answer(model, **options):
    settings = Settings(measure=STATIC, **options)
    return intervals_of(draw_all(plan_for(model, settings), settings))[STATIC]


def assert_agrees(interval, truth):
    if interval.estimate is None:  # no open state was down
        assert interval.low * (1 - 1e-9) <= truth <= interval.low + 5 * (interval.high - interval.low)
    else:
        assert abs(errors_from(interval, truth)) < MOST_ERRORS


@pytest.mark.parametrize("scheme", STATIC_SCHEMES)
def test_a_scheme_finds_the_enumerated_value(scheme):
    for seed in SEEDS:
        model = random_snapshot(seed)
        interval = answer(model, scheme=scheme, samples=20_000, seed=seed)
        assert_agrees(replace(interval, low=interval.low or 0.0), unreliability(model))


def test_auto_is_precise_however_rare_the_failure():
    for seed in SEEDS:
        model = random_snapshot(seed, rare=True)
        interval = answer(model, samples=4000, seed=seed)
        assert interval.rel_half_width < 0.02
        assert_agrees(interval, unreliability(model))


@pytest.mark.parametrize("rare", [False, True])
@pytest.mark.parametrize("kept", [0, 1])
def test_the_walks_make_up_for_cuts_that_are_not_listed(kept, rare):
    models = (random_snapshot(seed, rare=rare) for seed in itertools.count())
    with_several_cuts = (model for model in models if len(listed_cuts(model, given(model)).cuts) > 1)
    for seed, model in zip(range(25), with_several_cuts, strict=False):
        samples = new_samples(20_000)
        cuts = index_cuts(listed_cuts(model, given(model)).cuts[::-1][:kept], len(model.groups))
        build_sampler(model, given(model), cuts, walk_share=0.5).draw(samples, new_rng(seed))
        shares = samples[DOWN] / unreliability(model)
        assert abs(shares.mean() - 1) < MOST_ERRORS * shares.std() / math.sqrt(len(shares)) + 1e-3
        assert samples[UNLISTED].any()


@pytest.mark.parametrize("rare", [False, True])
def test_the_bounds_hold(rare):
    for seed in SEEDS:
        model = random_snapshot(seed, rare=rare)
        bounds, truth = bounds_of(model, given(model)), unreliability(model)
        assert 0 < bounds.lower * (1 - 1e-9) <= truth <= bounds.upper * (1 + 1e-9)


def test_the_bridges_bounds_are_those_of_two_routes_and_two_cuts():
    bounds = bounds_of(bridge(0.1), (0.1,) * 5)
    assert (bounds.lower, bounds.upper) == pytest.approx((1 - 0.99**2, (1 - 0.9**2) ** 2))


@pytest.mark.parametrize("scheme", ["bounds", "control"])
def test_a_plan_has_the_papers_variance(scheme):
    """Equations 12 and 16."""
    model = bridge(0.3)
    bounds, truth = bounds_of(model, given(model)), unreliability(model)
    variance = (bounds.upper - truth) * (truth - bounds.lower) / (bounds.gap if scheme == "control" else 1)
    interval = answer(model, scheme=scheme, samples=200_000)
    assert (interval.high - interval.estimate) / 1.645 == pytest.approx(math.sqrt(variance / 2e5), rel=0.03)


def test_autos_intervals_cover_with_the_stopping_rule_on():
    model = network(grid_edges(3, 3), {"connected": ["0.0", "2.2"]}, 0.15)
    truth = unreliability(model)
    runs = [
        estimate(model, Settings(measure=STATIC, precision=0.02, seed=seed), threads=1) for seed in range(200)
    ]
    assert all(run.trusted and run.ending == "precision" for run in runs)
    assert 0.83 < np.mean([run.interval.low <= truth <= run.interval.high for run in runs]) < 0.97


@pytest.mark.parametrize("scheme", STATIC_SCHEMES)
def test_a_seed_gives_the_same_numbers_on_any_number_of_threads(scheme):
    settings = Settings(measure=STATIC, scheme=scheme, precision=0.01)
    one, three = (estimate(bridge(0.2), settings, threads=threads) for threads in (1, 3))
    assert one.trusted
    assert (one.interval, one.samples, one.events) == (three.interval, three.samples, three.events)


def test_with_no_hits_there_is_a_bound_and_no_estimate():
    model = bridge(1e-6)
    crude, control = (
        estimate(model, Settings(measure=STATIC, scheme=scheme, samples=1000))
        for scheme in ("crude", "control")
    )
    for result in (crude, control):
        assert (result.interval.estimate, result.trusted) == (None, False)
    assert crude.interval.high == pytest.approx(1 - 0.1 ** (1 / 1000))
    assert control.interval.low < unreliability(model) < control.interval.high < 4.1e-12


@pytest.mark.parametrize(
    ("chance", "options", "words"),
    [
        (0.1, {"measure": STATIC, "scheme": "bfb"}, "use one of auto, crude, bounds, control"),
        (0.1, {"scheme": "bounds"}, "the scheme bounds does not estimate unavailability"),
        (0.1, {}, "for a model without rates, the measure is static-unreliability"),
    ],
)
def test_a_question_that_has_no_answer_is_refused(chance, options, words):
    with pytest.raises(InputError, match=words):
        estimate(bridge(chance), Settings(**options))


def test_walks_that_find_little_vouch_for_nothing():
    """However evenly they meet unlisted cuts: in a large mesh they meet only the unlikely ones."""
    samples = new_samples(1000)
    samples[DOWN], samples[UNLISTED] = 1.0, 1e-6
    totals = (DOWN, UNLISTED, WALKED)
    for walked, unseen in ((1e-5, 0.01), (1.0, 0.0)):
        samples[WALKED] = walked
        assert unseen_by_walks(0.01, Tally.of(totals, DOWN, samples)) == unseen


def test_auto_is_right_on_a_mesh_with_more_cuts_than_its_short_list():
    model = network(grid_edges(7, 70), {"connected": "all"}, 0.01)
    result = estimate(model, Settings(measure=STATIC, precision=0.002, samples=100_000))
    assert result.trusted
    assert abs(errors_from(result.interval, solve(model, STATIC).value)) < MOST_ERRORS


def test_a_system_that_is_often_down_is_simply_counted():
    result = estimate(bridge(0.6), Settings(measure=STATIC, precision=0.02))
    assert "drawn as they come" in result.notes[-1]
    assert_agrees(result.interval, unreliability(bridge(0.6)))


@pytest.mark.parametrize("scheme", STATIC_SCHEMES)
def test_a_batch_depends_only_on_its_order(scheme):
    settings = Settings(measure=STATIC, scheme=scheme)
    used, fresh = (Ledger(plan_for(bridge(0.2), settings), settings) for _ in range(2))
    used.draw(Order(0, 0, 500), ints([0]))
    one, other = (ledger.draw(Order(7, 0, 500), ints([0])) for ledger in (used, fresh))
    assert (one.mean(DOWN), one.events) == (other.mean(DOWN), other.events)
