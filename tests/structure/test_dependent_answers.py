"""Every method on models whose only feature is `depends_on`, against the chain solver or enumeration."""

import math
import random
from functools import cache

import pytest

from engine import Settings, estimate, solve
from engine.exact.chain import solve_chain
from engine.exact.product_form import solve_product_form
from engine.formats.presets import preset
from engine.measures import STATIC
from engine.model.document import model_from_document
from engine.schemes.auto import family
from engine.schemes.registry import SCHEMES, STATIC_SCHEMES
from engine.snapshot import diagram_sampler, karp_luby
from engine.structure.diagram import cut_diagram_of, diagram_of
from tests.random_models import random_model
from tests.snapshot.conftest import forget
from tests.snapshot.enumeration import unreliability, with_chances
from tests.structure.dependent_models import with_ducts
from tests.systems import MOST_ERRORS, errors_from

MEASURES = ("unavailability", "mttf", "failure-frequency")
_NOISY = {"crude": 8, "control": 8, "blrc-greedy": 3}  # times the samples


@cache
def model_and_truth(seed, stiff=False):
    model = random_model(seed, depends=True, most_units=6, stiff=stiff)
    return model, solve_chain(model, MEASURES[seed % 3]).value


@pytest.fixture
def without_diagrams(monkeypatch):
    """Treat every model as too wide for a diagram, with room for only two cuts in a list."""
    monkeypatch.setattr(family, "cut_diagram_of", lambda model: None)
    monkeypatch.setattr(family, "_MOST_LISTED", 2)
    monkeypatch.setattr(diagram_sampler, "diagram_of", lambda model: None)
    monkeypatch.setattr(karp_luby, "MOST_CUTS", 2)
    family.structure_of.cache_clear()
    family.diagrams_of.cache_clear()
    forget()
    yield
    family.structure_of.cache_clear()
    family.diagrams_of.cache_clear()
    forget()


def assert_agree(pairs, widest):
    errors = [errors_from(interval, truth) for interval, truth in pairs]
    assert max(map(abs, errors)) < MOST_ERRORS
    assert abs(sum(errors)) / math.sqrt(len(errors)) < 4
    assert sorted(interval.rel_half_width for interval, _ in pairs)[len(pairs) * 3 // 4] < widest


def timed_runs(scheme, seeds, samples, stiff=False):
    cases = {seed: model_and_truth(seed, stiff) for seed in seeds}
    return [
        (
            estimate(
                model, Settings(scheme=scheme, measure=MEASURES[seed % 3], samples=samples, seed=seed)
            ).interval,
            truth,
        )
        for seed, (model, truth) in cases.items()
    ]


def snapshots(scheme, seeds):
    pairs = []
    for seed in seeds:
        model, rng = random_model(seed, depends=True, most_units=9), random.Random(seed)
        model = with_chances(model, [rng.uniform(0.05, 0.4) for _ in model.groups])
        settings = Settings(scheme=scheme, measure=STATIC, samples=30_000 * _NOISY.get(scheme, 1), seed=seed)
        interval, truth = estimate(model, settings).interval, unreliability(model)
        assert solve(model, STATIC).value == pytest.approx(truth, rel=1e-9)
        if interval.estimate is None:  # no state that the bounds leave open was down
            assert (
                interval.low * (1 - 1e-9)
                <= truth
                <= interval.low + MOST_ERRORS * (interval.high - interval.low)
            )
        else:
            pairs.append((interval, truth))
    return pairs


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_scheme_agrees_with_the_chain(scheme):
    assert_agree(timed_runs(scheme, range(12), 50_000 * _NOISY.get(scheme, 1)), widest=0.05)


def test_auto_agrees_on_stiff_models():
    assert_agree(timed_runs("auto", range(15), 30_000, stiff=True), widest=0.03)


@pytest.mark.parametrize("scheme", STATIC_SCHEMES)
def test_every_snapshot_scheme_agrees_with_enumeration(scheme):
    assert_agree(snapshots(scheme, range(20)), widest=0.05)


def test_auto_agrees_without_a_diagram(without_diagrams):
    assert_agree(timed_runs("auto", range(12), 50_000), widest=0.05)
    assert_agree(snapshots("auto", range(20)), widest=0.05)


def test_the_product_form_agrees_with_the_chain():
    solved = 0
    for seed in range(60):
        model, truth = model_and_truth(seed)
        if found := solve_product_form(model, MEASURES[seed % 3], 10_000):
            assert found[0].value == pytest.approx(truth, rel=1e-8)
            solved += 1
    assert solved >= 5


def test_a_backbone_with_ten_ducts_has_diagrams_of_like_size():
    plain = preset("germany50")
    for seed in range(3):
        model = with_ducts(plain, 10, seed)
        assert len(diagram_of(model).nodes) < 4 * len(diagram_of(plain).nodes)
        assert len(cut_diagram_of(model).nodes) < 4 * len(cut_diagram_of(plain).nodes)


@pytest.mark.parametrize("measure", [STATIC, "unavailability"])
def test_a_backbone_with_ducts_gets_the_same_answer_without_a_diagram(measure, request, monkeypatch):
    model = with_ducts(preset("germany50"), 10, seed=1)
    settings = Settings(measure=measure, precision=0.02, samples=2_000_000)
    steered = estimate(model, Settings(measure=measure, precision=0.005)).interval.estimate
    request.getfixturevalue("without_diagrams")
    monkeypatch.setattr(family, "_MOST_LISTED", 300)
    monkeypatch.setattr(karp_luby, "MOST_CUTS", 400)
    assert estimate(model, settings).interval.estimate == pytest.approx(steered, rel=0.05)


def test_a_long_chain_of_dependencies_and_a_wide_vote_over_racks():
    feeder = [{"id": f"s{at}"} | ({"depends_on": f"s{at - 1}"} if at else {}) for at in range(600)]
    chain = model_from_document(
        {"defaults": {"down_probability": 1e-4}, "components": feeder, "up_when": "s599"}
    )
    assert solve(chain, STATIC).value == pytest.approx(1 - (1 - 1e-4) ** 600)
    servers = [{"id": f"s{at}", "depends_on": f"r{at % 30}", "down_probability": 0} for at in range(90)]
    racks = [{"id": f"r{at}", "down_probability": 0.01} for at in range(30)]
    vote = {"at_least": 85, "of": [server["id"] for server in servers]}
    hall = model_from_document({"components": racks + servers, "up_when": vote})
    assert solve(hall, STATIC).value == pytest.approx(1 - 0.99**30 - 30 * 0.01 * 0.99**29)
