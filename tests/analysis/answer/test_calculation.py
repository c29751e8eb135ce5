import math

import pytest
from scipy.stats import binom

from engine import Settings, load_model, solve
from engine.analysis.answer import answer_words
from engine.analysis.answer.calculation import Calculation
from engine.analysis.answer.service_answer import worst_first
from engine.formats.presets import preset_document
from engine.model.document import model_from_document
from tests.service_models import RING, random_network

Q = 0.001 / 0.101  # the chance that a link of the ring is down


def answered(model, **options):
    return Calculation(model, rank_parts=True, **options).complete()


def test_a_small_model_is_exact_for_every_service():
    whole, across, bulk = answered(model_from_document(RING)).answers()
    assert {answer.method for answer in (whole, across, bulk)} == {"exact"}
    assert whole.down.interval.estimate == pytest.approx(1 - (1 - Q) ** 4 - 4 * Q * (1 - Q) ** 3)
    assert across.down.interval.low == across.down.interval.high == pytest.approx((1 - (1 - Q) ** 2) ** 2)
    assert bulk.figures["shortfall"].interval.estimate == pytest.approx(Q + 1 - (1 - Q) ** 3)
    assert [answer.verdict for answer in (whole, across, bulk)] == ["meets", "misses", None]
    assert [answer.service.id for answer in worst_first([whole, across, bulk])] == [
        "across",
        "bulk",
        "up_when",
    ]
    assert "It misses its target of 5 min per year. It is down 41 times" in answer_words.verdict_sentence(
        across
    )


def test_bounds_from_one_shared_chain_hold_each_measures_own_value():
    model = load_model("plant-fcfs")
    (answer,) = answered(model).answers()
    assert (len(answer.figures), answer.down.method) == (5, "bounds")
    for measure, figure in answer.figures.items():
        found = figure.interval
        assert found.low * (1 - 1e-7) <= solve(model, measure).value <= found.high * (1 + 1e-7)
        assert found.rel_half_width < 1e-3


def test_what_is_too_large_to_solve_is_simulated_to_the_precision(monkeypatch):
    model = load_model("plant-fcfs")
    exact = answered(model)
    monkeypatch.setattr("engine.analysis.answer.exact_figures.QUICK_STATES", 2)
    monkeypatch.setattr("engine.analysis.answer.calculation.QUICK_STATES", 2)
    simulated = answered(model)
    (answer,), (truth,) = simulated.answers(), exact.answers()
    assert (answer.method, answer.trusted, list(answer.figures)) == ("auto", True, list(truth.figures))
    for measure, figure in answer.figures.items():
        assert figure.interval.rel_half_width <= (0.01 if measure in ("unavailability", "mttf") else 0.02)
        assert figure.interval.estimate == pytest.approx(
            truth.figures[measure].interval.estimate, rel=2.3 * figure.interval.rel_half_width
        )
    assert simulated.weak_points()[0].group == exact.weak_points()[0].group


def test_a_close_call_gets_a_closer_look():
    model = load_model("network21")
    down = next(known.value for known in model.references if known.measure == "unavailability")
    for share, verdict in ((1.006, "meets"), (0.994, "misses"), (1.0, "too close to call")):
        target = f"{100 * down * share:.12f}% downtime"
        (answer,) = (
            Calculation(model_from_document(preset_document("network21") | {"target": target}))
            .complete()
            .answers()
        )
        assert answer.verdict == verdict or (share == 1 and answer.down.interval.rel_half_width < 0.0021)


def test_a_model_without_rates_gets_its_chance_to_be_down():
    model = load_model("dodecahedron-q0.1")
    work = answered(model)
    assert work.answers()[0].down.interval.estimate == solve(model, "static-unreliability").value
    assert work.weak_points() == []


def test_a_run_that_is_cut_short_gives_no_verdict():
    model = random_network(1, 30, 20, repair={"crews": 1}, target="99%")
    (answer,) = Calculation(model, Settings(samples=5)).complete().answers()
    assert (answer.trusted, answer.verdict, bool(answer.warnings)) == (False, None, True)


def test_a_large_model_that_is_never_repaired_is_simulated_for_its_mttf_and_its_first_year():
    """Any 3 failures among 120 units end it, so its life is the sum of three exponential times."""
    units = [{"id": f"u{at}", "mttf": "5000 yr", "repairable": False} for at in range(120)]
    model = model_from_document(
        {"components": units, "up_when": {"at_least": 118, "of": [u["id"] for u in units]}}
    )
    answer = Calculation(model).complete().answer_in_view()
    assert (answer.method, answer.trusted, answer.down) == ("auto", True, None)
    mttf, first_year = (figure.interval.estimate for figure in answer.figures.values())
    assert mttf == pytest.approx(5000 * 8760 * (1 / 120 + 1 / 119 + 1 / 118), rel=0.03)
    assert first_year == pytest.approx(binom.sf(2, 120, -math.expm1(-1 / 5000)), rel=0.03)
