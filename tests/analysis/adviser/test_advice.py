"""The forecasts against real runs, and the advice as the command line gives it."""

import json
import math
import statistics

import pytest
from typer.testing import CliRunner

from engine import InputError, Settings, estimate, load_model
from engine.analysis.adviser import words
from engine.analysis.adviser.advice import advice_on, derivative_checks
from engine.analysis.adviser.error_forecast import forecast
from engine.analysis.adviser.nakayama import Check
from engine.analysis.adviser.outlooks import Outlook
from engine.cli import app
from engine.model.document import model_from_document
from engine.schemes.registry import SCHEMES
from engine.structure.cuts import likeliest_cuts, smallest_cuts
from tests.executors import sites
from tests.random_models import random_model
from tests.systems import one_group


def grades(model):
    return {name: outlook.grade for name, outlook in advice_on(model).outlooks.items()}


@pytest.mark.parametrize("name", ["simple-biasing-fails", "computer-unbalanced", "three-types-n6-eps0.001"])
@pytest.mark.parametrize("scheme", ["sfb", "bfb", "blrc", "zva-threshold"])
def test_the_forecast_is_the_second_moment_of_a_typical_run(name, scheme):
    """The forecast follows straight paths. One run of blrc in six also meets a detour of great weight."""
    model = load_model(name)
    foretold = math.exp(forecast(model, likeliest_cuts(model, 100).cuts, smallest_cuts(model))[scheme])
    asked = (Settings(measure="gamma", scheme=scheme, samples=200_000, seed=seed) for seed in range(1, 10))
    width = statistics.median(estimate(model, settings).interval.rel_half_width for settings in asked)
    assert 1 / 3 < (1 + (width / 1.645) ** 2 * 200_000) / foretold < 3


def test_deep_redundancy_defeats_failure_biasing_although_its_error_is_bounded():
    model = load_model("three-types-n12-eps0.001")  # table 2 of L'Ecuyer and Tuffin
    assert advice_on(model).for_gamma.verdict == "holds"
    assert [grades(model)[name] for name in ("crude", "bfb", "zva-v2")] == ["poor", "poor", "good"]


def test_cuts_that_make_little_of_the_downtime_vouch_for_no_scheme():
    assert grades(sites(3, 4, need=2))["blrc"] == "good"
    assert [name for name, grade in grades(sites(5, 40, need=2)).items() if grade == "good"] == ["auto"]


def test_busy_systems():
    found = grades(load_model("network21"))
    assert [found[name] for name in ("auto", "crude", "blrc", "bfb")] == ["good", "slow", "slow", "poor"]
    never_all_up = grades(one_group(count=200, need=170, failure_rate=0.06))
    assert [name for name, grade in never_all_up.items() if grade != "poor"] == ["auto"]


@pytest.mark.parametrize("seed", range(10))
def test_any_model_gets_advice_on_every_scheme_and_group(seed):
    model = random_model(seed, stiff=True)
    assert list(grades(model)) == list(SCHEMES)
    told = " ".join(words.derivatives_in_words(model, checks := derivative_checks(model)))
    assert list(checks) == [group.id for group in model.groups if group.failure_rate]
    assert all(f"'{name}'" in told for name, check in checks.items() if check.verdict == "fails")


def test_giving_up_is_said_in_words():
    check = Check("unknown", gave_up_because="there are too many paths to follow")
    assert "undecided. The search gave up, as there are too many paths" in words.sfb_in_words(
        Outlook("good", ""), check
    )


def test_a_poor_outlook_and_a_bounded_error_are_told_as_one():
    told = " ".join(CliRunner().invoke(app, ["advise", "three-types-n12-eps0.001"]).stdout.split())
    assert "(sfb) is unlikely to work at these rates, even though its error stays bounded" in told
    assert "does not mean small here" in told


def test_the_command():
    found = json.loads(CliRunner().invoke(app, ["advise", "simple-biasing-fails", "--json"]).stdout)
    assert (found["balanced"], found["orders"]) == (False, {"t1": 1, "t2": 1, "t3": 2})
    path = [{"event": "failure", "group": "t3", "victims": []}]
    assert found["c0"] == found["ci"]["t3"] == {"verdict": "fails", "growth": 0.5, "path": path}
    assert [found["schemes"][name]["grade"] for name in ("sfb", "bfb")] == ["slow", "good"]
    told = " ".join(CliRunner().invoke(app, ["advise", "simple-biasing-holds"]).stdout.split())
    assert "condition C0′ holds" in told
    assert "Ci′ holds for 't1', 't2'. Ci′ fails for 't3'." in told
    assert "all up → 't3' fails → system down" in told


def test_a_model_without_rates_is_refused():
    with pytest.raises(InputError, match="needs its failure_rate"):
        advice_on(model_from_document({"components": [{"id": "a", "down_probability": 0.1}], "up_when": "a"}))


def test_on_a_coupled_model_it_forecasts_nothing_and_recommends_auto():
    pair = {"id": "pair", "count": 2, "mttf": 1000, "mttr": 1, "beta": 0.1}
    model = model_from_document({"components": [pair], "up_when": "pair"})
    advice = advice_on(model)
    grades = {name: outlook.grade for name, outlook in advice.outlooks.items()}
    assert [grades[name] for name in ("auto", "crude", "sfb", "blr")] == [
        "good",
        *["unknown"] * 2,
        "declined",
    ]
    assert (advice.for_gamma.verdict, derivative_checks(model)) == ("unknown", {})
    assert "beta factors" in advice.for_gamma.gave_up_because
