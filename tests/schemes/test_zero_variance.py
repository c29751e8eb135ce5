"""The pilot and the exponent of `zva-v1` and `zva-v2`, and the shortlist of cuts behind v0."""

import itertools
import math
import re

import numpy as np
import pytest

from engine import InputError, Settings, estimate, load_model
from engine.formats.presets import reference_value
from engine.jit import kernel
from engine.jit.arrays import Floats
from engine.measures import Total
from engine.sampling.plan import Stream
from engine.sampling.random import new_rng, uniform
from engine.schemes import gamma_pilot
from engine.schemes.gamma_pilot import pilot_of
from engine.schemes.move_list import describe, options
from engine.schemes.registry import plan_for
from engine.schemes.straight_paths import StraightPaths, at_all_up, build_paths, shortlist_cuts, v0_after
from engine.schemes.zero_variance import corrected, graded_correction
from engine.simulate.moves import make_move, pick_failure, pick_job, repair_rate
from engine.simulate.state import System, new_system
from tests.systems import errors_from, one_group


def exponent_of(model, scheme="zva-v1"):
    note = plan_for(model, Settings(scheme=scheme, measure="gamma")).notes[-1]
    return float(re.fullmatch(r"A pilot of [1-9][\d,]* cycles set the exponent to (.*)\.", note)[1])


@pytest.mark.parametrize(
    ("name", "printed_v0", "printed_exponent"),
    [
        ("three-types-n3-eps0.001", 1.3e-3, 0.906),
        ("three-types-n6-eps0.01", 3.4e-8, 0.903),
        ("three-types-n6-eps0.001", 3.4e-12, 0.939),
        ("three-types-n12-eps0.001", 3.5e-29, 0.963),
    ],
)
def test_the_papers_straight_paths_and_exponents(name, printed_v0, printed_exponent):
    model = load_model(name)
    v0 = at_all_up(model, build_paths(model, one_more_repair=True))[0]
    assert v0 == pytest.approx(printed_v0, rel=0.16, abs=0)
    assert exponent_of(model) == pytest.approx(printed_exponent, abs=0.012)
    assert v0 ** exponent_of(model) == pytest.approx(reference_value(model, "gamma").value, rel=0.05, abs=0)


@pytest.mark.parametrize("scheme", ["zva-v1", "zva-v2"])
def test_the_exponent_of_a_busy_network_whose_steps_are_dear(scheme):
    """Gamma is 2.0e-4, and the straight paths give 8.3e-9."""
    assert exponent_of(load_model("network21"), scheme) == pytest.approx(0.457, abs=0.005)


def test_the_graded_exponent_finds_the_gamma_that_straight_paths_miss():
    """Twelve units with two crews go down by long detours. The chain is a birth-death one."""
    odds = [min(down, 2) / (0.12 * (12 - down)) for down in range(1, 12)]
    gamma = 1 / (1 + np.cumprod(odds).sum())
    model = one_group(crews=2, count=12, failure_rate=0.12)
    plain, graded = (
        estimate(model, Settings(scheme=scheme, measure="gamma", samples=20_000)).interval
        for scheme in ("zva-v0", "zva-v2")
    )
    assert abs(errors_from(graded, gamma)) < 4
    assert graded.rel_half_width < min(plain.rel_half_width / 2, 0.01)


@pytest.mark.parametrize("alpha", [0.25, 0.46, 0.5, 0.9, 1.0, 1.5])
def test_the_graded_v_matches_gamma_and_failure_and_never_falls_between(alpha):
    correction = graded_correction(alpha, math.log(1e-8))
    values = [corrected(v0, correction) for v0 in np.geomspace(1e-300, 1, 600)]
    assert corrected(1e-8, correction) == pytest.approx(1e-8**alpha, rel=1e-9, abs=0)
    assert (values[0] > 0, values[-1]) == (True, 1)
    assert values == sorted(values)


def scripted(weights, endless=()):
    """A stream whose cycles cycle through `weights`, but never end in the batches numbered `endless`."""
    first_words, drawn = [], itertools.cycle(weights)

    def fill(batch):
        work = batch.work
        work["abandoned"] = len(first_words) in endless
        work["events"] = (
            min(work["patience"], work["limit"]) if work["abandoned"] else 100 * batch.samples.shape[1]
        )
        batch.samples[Total.HIT] = (
            1e9 if work["abandoned"] else np.fromiter(drawn, float, batch.samples.shape[1])
        )
        first_words.append(int(batch.rng[0]))

    return Stream((Total.HIT,), fill), first_words


def test_an_abandoned_batch_is_neither_counted_nor_drawn_again():
    stream, first_words = scripted([1e-200], endless={0, 1, 5})
    assert pilot_of(stream).gamma == pytest.approx(1e-200, rel=1e-9, abs=0)
    assert len(set(first_words)) == len(first_words) > 6


@pytest.mark.parametrize(
    ("weights", "endless", "obstacle"),
    [
        ([1.0], range(100), "it finished 0 cycles in 4,000,000 events"),
        ([0.0], (), "only 0 of its .* cycles failed"),
        ([1.0] + [1e-30] * 40_000, (), "a few of its .* cycles carried all the weight"),
    ],
)
def test_a_pilot_that_learns_nothing_names_the_obstacle(weights, endless, obstacle):
    pilot = pilot_of(scripted(weights, endless)[0])
    assert pilot.gamma is None
    assert re.fullmatch(obstacle, pilot.obstacle)


def refuse(model, settings):
    raise InputError("the model is too large")


@pytest.mark.parametrize("scheme", ["zva-v1", "zva-v2"])
@pytest.mark.parametrize(
    ("name", "value", "obstacle"), [("_MOST_WORK", 40, "it finished"), ("auto", refuse, "too large")]
)
def test_a_run_whose_pilot_learns_nothing_says_so_and_is_zva_v0(scheme, name, value, obstacle, monkeypatch):
    monkeypatch.setattr(gamma_pilot, name, value)
    model = load_model("three-types-n6-eps0.01")
    plain, result = (estimate(model, Settings(scheme=each, samples=2000)) for each in ("zva-v0", scheme))
    assert re.match(
        f"The pilot learned nothing, so this run is the same as zva-v0: .*{obstacle}", result.notes[-1]
    )
    assert result.interval == plain.interval


def test_an_exponent_at_its_limit_is_named():
    note = plan_for(one_group(crews=1, count=12, failure_rate=0.25), Settings(scheme="zva-v1")).notes[-1]
    assert re.search(r"to 0\.250\. That is its limit; matching gamma would take 0\.[01]", note)


@kernel
def shares_kept(system: System, paths: StraightPaths, least_share: Floats, shortlisted: Floats) -> None:
    """Along a walk, the least part of any move's v0 that the shortlist holds."""
    for step in range(len(least_share)):
        repairs = repair_rate(system)
        for option in range(options(system, paths.moves)):
            group, change, victim, rate = describe(system, paths.moves, option, -2)
            if rate > 0:
                shortlist_cuts(system, paths, repairs)
                shortlisted[step] = paths.now.shortlisted
                kept = v0_after(system, paths, group, change, victim, repairs)
                paths.now.shortlisted = len(paths.shortlist)
                for cut in range(len(paths.shortlist)):
                    paths.shortlist[cut] = cut
                share = kept / v0_after(system, paths, group, change, victim, repairs)
                least_share[step] = min(least_share[step], share)
        fails = repairs == 0 or (system.now.failed < 12 and uniform(system.rng) < 0.55)
        make_move(system, pick_failure(system) if fails else ~pick_job(system, repairs), None)


@pytest.mark.parametrize("name", ["network21", "three-types-n12-eps0.001", "germany50"])
def test_the_shortlist_holds_nearly_all_of_every_moves_v0(name):
    model = load_model(name)
    paths, least_share, shortlisted = build_paths(model, one_more_repair=True), np.ones(200), np.zeros(200)
    shares_kept(new_system(model, new_rng(0)), paths, least_share, shortlisted)
    assert least_share.min() > 0.99
    assert shortlisted.min() < len(paths.shortlist) / 2
