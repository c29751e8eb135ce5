"""Sensitivities to common causes, failed starts, rate factors, delays and lead times, against exact ones."""

import json
import math
from dataclasses import replace
from typing import get_args

import pytest
import yaml
from typer.testing import CliRunner

from engine import Settings, estimate, solve
from engine.analysis.weak_points.exact_cut_shares import exact_cut_shares
from engine.analysis.weak_points.exact_elasticities import exact_elasticities
from engine.analysis.weak_points.gain_words import gain_sentence
from engine.analysis.weak_points.gains import points_of, ranked_gains
from engine.analysis.weak_points.levers import KINDS, levers_of, weak_points
from engine.cli import app
from engine.model.document import model_from_document
from engine.model.system import Parameter
from engine.results import Interval, Result, Sensitivity
from engine.sampling.batches import RARE
from engine.sampling.sensitivities import relative_width
from engine.schemes.registry import plan_for
from engine.store import layout
from engine.store.codec import from_record, to_record
from tests.analysis.weak_points.examples import CARDS, GENERATORS, SEALED, STORMS
from tests.analysis.weak_points.test_sensitivities import errors as errors_from
from tests.exact.test_elasticities import difference, scaled
from tests.random_models import random_model
from tests.systems import MOST_ERRORS, chiefly, draw_all


def exact_points(model, measure):
    exact = exact_elasticities(model, measure)
    found = [Sensitivity(*key, Interval(value, value, value), True) for key, value in exact.items()]
    return weak_points(model, found), exact


def test_every_kind_of_parameter_has_its_words():
    assert set(KINDS) == set(get_args(Parameter))


@pytest.mark.parametrize("measure", ["unavailability", "mttf"])
@pytest.mark.parametrize(
    ("document", "scheme"),
    [
        (GENERATORS, "bfb"),
        (CARDS, "crude"),
        (STORMS, "sfb"),
        (GENERATORS, "auto"),
        (CARDS, "auto"),
        (STORMS, "auto"),
    ],
)
def test_estimates_match_differences_of_the_exact_solver(document, measure, scheme):
    model = model_from_document(document)
    result = estimate(model, Settings(measure=measure, scheme=scheme, sensitivities=True, samples=400_000))
    assert [(own.group, own.rate) for own in result.sensitivities[measure]] == list(model.parameters)
    for own in result.sensitivities[measure]:
        assert abs(errors_from(own.elasticity, difference(model, measure, (own.group, own.rate)))) < 4, own
        assert own.elasticity.high - own.elasticity.estimate < 0.1, "too wide to catch a wrong score"


@pytest.mark.parametrize("scheme", chiefly(["auto"], ["auto", "crude", "bfb"]))
def test_estimates_in_random_coupled_models(scheme):
    errors, told_from_zero = [], set()
    for seed in range(36):
        model = random_model(seed, coupled=True, most_units=4)
        measure = "mttf" if model.never_repaired or seed % 2 else "unavailability"
        settings = Settings(measure=measure, scheme=scheme, sensitivities=True, samples=60_000, seed=seed)
        result, exact = estimate(model, settings), exact_elasticities(model, measure)
        for own in (own for own in result.sensitivities[measure] if own.trusted):
            errors.append(errors_from(own.elasticity, truth := exact[own.group, own.rate]))
            assert abs(errors[-1]) < MOST_ERRORS, (seed, own, truth)
            if abs(errors_from(own.elasticity, 0)) > 2 * MOST_ERRORS:
                told_from_zero.add(own.rate)
    assert math.sqrt(sum(error**2 for error in errors) / len(errors)) < 1.3
    assert told_from_zero == set(KINDS)


@pytest.mark.parametrize("measure", ["unavailability", "mttf"])
@pytest.mark.parametrize("document", [GENERATORS, CARDS, STORMS], ids=["generators", "cards", "storms"])
def test_each_remedy_gains_what_it_says(document, measure):
    model = model_from_document(document)
    (points, exact), now = exact_points(model, measure), solve(model, measure).value
    step = 0.01 if max(abs(point.elasticity.estimate) for point in points) > 1.6 else 0.1
    gains = [gain for side in ("failure", "repair") for gain in ranked_gains(points, measure, side, exact)]
    assert len(gains) == len(levers_of(model))
    for gain in gains:
        better, kind = model, gain.lever.parameter
        for owner in gain.lever.owners:
            better = scaled(better, owner, kind, 1 / (1 - step) if kind == "repair" else 1 - step)
        change = solve(better, measure).value / now - 1
        assert gain.share == pytest.approx(change if measure == "mttf" else -change, rel=0.2), gain
        assert gain.exact == pytest.approx(gain.share)


def test_the_remedies_in_words():
    said = set()
    for model in map(model_from_document, (GENERATORS, CARDS, STORMS)):
        points, _ = exact_points(model, "unavailability")
        for side in ("failure", "repair"):
            for gain in ranked_gains(points, "unavailability", side, {}):
                said.add(gain_sentence(gain, "unavailability", 0.1, clear=True).partition(" gives")[0])
    assert said >= {
        "10% fewer failed starts of “generators”",
        "10% fewer shocks from “surge”",
        "10% less chance that a unit is hit by “surge”",
        "10% fewer failures in common among “cards”",
        "10% shorter repair delays for “cards”",
        "10% shorter lead times for “shelf”",
        "10% fewer failures of “4 parts” while calm is down",
    }


def test_a_shared_factor_is_one_lever_whose_interval_has_the_spread_that_it_claims():
    model = model_from_document(STORMS)
    truth = sum(exact_elasticities(model, "unavailability")[name, "rate_factor"] for name in "abcd")
    errors = []
    for seed in range(40):
        result = estimate(model, Settings(scheme="bfb", sensitivities=True, samples=10_000, seed=seed))
        (storm,) = (point for point in points_of(result, model) if point.rate == "rate_factor")
        errors.append(errors_from(storm.elasticity, truth))
    assert 0.7 < math.sqrt(sum(error**2 for error in errors) / len(errors)) < 1.3
    assert (storm.lever.label, storm.lever.groups) == ("4 parts: while calm is down", tuple("abcd"))
    assert from_record(layout.Result, Result, to_record(layout.Result, result)) == result

    apart = [replace(own, together=None) for own in result.sensitivities["unavailability"]]
    (added,) = (point for point in weak_points(model, apart) if point.rate == "rate_factor")
    assert added.elasticity.estimate == pytest.approx(storm.elasticity.estimate)
    assert added.half_width > storm.half_width


def test_a_run_does_not_end_while_one_fold_carries_a_leading_elasticity():
    settings = Settings(sensitivities=True, precision=0.05, samples=20_000)
    plan = plan_for(model_from_document(STORMS), settings)
    sequence = draw_all(plan, settings)
    assert relative_width(sequence) < 0.05
    slopes = sequence.tallies[RARE].folds.slopes
    slopes[:, 0] += 0.02 * slopes.sum(axis=1)
    assert relative_width(sequence) == math.inf


def test_an_id_that_reads_like_a_label_keeps_a_place_of_its_own():
    twin = {"id": "cards: beta factor", "failure_rate": 0.1, "mttr": 1}
    levers = levers_of(model_from_document(CARDS | {"components": [*CARDS["components"], twin]}))
    assert len({(lever.side, lever.label) for lever in levers}) == len(levers) == 9


def test_exact_shares_of_the_cuts():
    # The shock takes both down, and each is then mended by itself, so the two cuts overlap.
    a, b = ({"id": name, "failure_rate": 0, "repair_rate": rate} for name, rate in (("a", 1), ("b", 3)))
    shock = {"id": "flood", "failure_rate": 1e-7, "strikes": ["a", "b"]}
    model = model_from_document(
        {"components": [a, b], "common_causes": [shock], "up_when": {"all": ["a", "b"]}}
    )
    both, a_alone, b_alone = 1 / 4, 3 / 4, 1 / 4 / 3
    shares = {cut.clauses[0][0]: cut.share.estimate for cut in exact_cut_shares(model, "unavailability", 100)}
    whole = both + a_alone + b_alone
    expected = {("a",): (a_alone + both / 2) / whole, ("b",): (b_alone + both / 2) / whole}
    assert shares == pytest.approx(expected, rel=1e-5)

    parts = [{"id": name, "failure_rate": rate, "repairable": False} for name, rate in (("a", 1), ("b", 3))]
    model = model_from_document({"components": parts, "up_when": {"all": ["a", "b"]}})
    first, second = exact_cut_shares(model, "mttf", 100)
    assert (first.clauses, first.of) == (((("b",), 1),), "outages")
    assert (first.share.estimate, second.share.estimate) == pytest.approx((0.75, 0.25))


def command(folder, document, name, *options):
    (path := folder / "model.yaml").write_text(yaml.safe_dump({"format": 1, **document}))
    return CliRunner().invoke(app, [name, str(path), *options], env={"COLUMNS": "140"})


def test_the_json_the_csv_and_the_report_have_the_exact_shares_of_the_cuts(tmp_path):
    parts = [{"id": name, "failure_rate": rate, "repairable": False} for name, rate in (("a", 1), ("b", 3))]
    document = {"components": parts, "up_when": {"all": ["a", "b"]}}
    asked = ["--measure", "mttf", "--sensitivities", "--samples", "20000", "--json", "--report"]
    for file in (tmp_path / "run.csv", tmp_path / "run.html"):
        data = json.loads(command(tmp_path, document, "estimate", *asked, str(file)).stdout)
        assert [cut["estimate"] for cut in data["cut_shares"]] == pytest.approx([0.75, 0.25])
    assert (tmp_path / "run.csv").read_text("utf-8").count("share of outages") == 2
    report = (tmp_path / "run.html").read_text("utf-8")
    assert "The loss of b makes 75" in report
    assert "How the system goes down" in report


def test_the_command_line_gives_the_slope_in_a_lead_time(tmp_path):
    model, asked = model_from_document(CARDS), ["--sensitivity", "shelf", "--sensitivity-rate", "lead_time"]
    truth = solve(model).value * difference(model, "unavailability", ("shelf", "lead_time"))
    assert truth > 0
    assert json.loads(command(tmp_path, CARDS, "exact", *asked, "--json").stdout)["value"] == pytest.approx(
        truth
    )
    assert (
        "time × ∂unavailability/∂time, lead_time of shelf" in command(tmp_path, CARDS, "exact", *asked).stdout
    )
    run = command(tmp_path, CARDS, "estimate", *asked, "--scheme", "crude", "--samples", "1000000", "--json")
    found = json.loads(run.stdout)
    assert (found["sensitivity_rate"], found["estimate"]) == ("lead_time", pytest.approx(truth, rel=0.08))


@pytest.mark.parametrize(
    ("document", "options", "words"),
    [
        (CARDS, ["cards", "--sensitivity-rate", "lead_time"], "it can be asked of 'shelf'"),
        (CARDS, ["shelf"], "'shelf' has no failure rate; it has lead_time"),
        (CARDS, ["surge"], "'surge' has no failure rate; it has shock and strike"),
        (SEALED, ["sealed", "--sensitivity-rate", "repair", "--measure", "mttf"], "is never repaired"),
    ],
)
def test_the_command_line_says_what_can_be_asked(tmp_path, document, options, words):
    run = command(tmp_path, document, "exact", "--sensitivity", *options)
    assert words in str(run.exception)


def test_a_shared_factor_is_one_row_of_the_table_and_has_its_parts_in_the_json(tmp_path):
    asked = ["--sensitivities", "--scheme", "bfb", "--samples", "100000"]
    table = command(tmp_path, STORMS, "estimate", *asked).stdout
    assert table.count("rate_factor") == 1
    assert "4 parts: while calm is down" in table
    found = json.loads(command(tmp_path, STORMS, "estimate", *asked, "--json").stdout)
    parts = [own for own in found["elasticities"]["unavailability"] if own["rate"] == "rate_factor"]
    (shared,) = found["shared_factors"]["unavailability"]
    assert shared["groups"] == [own["group"] for own in parts] == list("abcd")
    assert shared["estimate"] == pytest.approx(sum(own["estimate"] for own in parts))
