"""The schemes on models with dependencies and repair logistics, against the exact solver."""

import math
from functools import cache
from pathlib import Path

import pytest

from benchmarks.coupled_systems import KINDS, coupled_system
from engine import InputError, Settings, estimate, load_model, solve
from engine.measures import CYCLE_MEASURES, Total
from engine.model.conditions import Flow
from engine.model.document import model_from_document
from engine.schemes.auto.coupled import steering
from engine.schemes.auto.coupled.values import cycle_totals
from engine.schemes.auto.gauss_seidel import BY_CHANCE
from engine.schemes.registry import SCHEMES
from engine.structure.cuts import smallest_cuts
from tests.random_models import random_model
from tests.systems import MOST_ERRORS, errors_from, exhaustive

EXAMPLES = sorted((Path(__file__).parents[2] / "benchmarks/models/dependencies").glob("*.yaml"))
MODELS = 30
MISSIONS = ("unreliability", "interval-unavailability", "downtime-exceeds")


@cache
def model_of(seed, stiff=False):
    return random_model(seed, stiff=stiff, coupled=True, most_units=6)


@cache
def truth_of(model, measure, horizon=None, downtime=None):
    return solve(model, measure, horizon=horizon, downtime=downtime).value


def long_run(seed, stiff=False):
    model = model_of(seed, stiff)
    measure = (
        "mttf" if model.never_repaired else ("unavailability", "mttf", "failure-frequency", "gamma")[seed % 4]
    )
    return model, {"measure": measure, "seed": seed}


def mission(seed, stiff=False):
    measure, horizon = MISSIONS[seed % 3], (2.0, 10.0)[seed % 2]
    asked = {"measure": measure, "horizon": horizon, "seed": seed}
    return model_of(seed, stiff), asked | ({"downtime": 0.5} if measure == "downtime-exceeds" else {})


def check(cases, widest, **options):
    """Every measure of each run lies near its truth; and as the runs are independent, so does their mean
    error.
    """
    errors, widths = [], []
    for model, asked in cases:
        result = estimate(model, Settings(**asked, **options))
        for measure, interval in result.measures.items():
            truth = truth_of(model, measure, asked.get("horizon"), asked.get("downtime"))
            assert abs(errors_from(interval, truth)) < MOST_ERRORS, (asked, measure, interval, truth)
            if measure == asked["measure"]:
                errors.append(errors_from(interval, truth) * (-1 if measure == "mttf" else 1))
                widths.append(interval.rel_half_width)
    assert abs(sum(errors)) / math.sqrt(len(errors)) < 4
    assert sorted(widths)[len(widths) * 3 // 4] < widest, "too wide to catch a wrong likelihood ratio"


@pytest.fixture
def by_cuts(monkeypatch):
    """Steers a small model as a large one is steered."""
    monkeypatch.setattr(steering, "MOST_WHOLE_STATES", 0)


def test_the_random_models_mix_every_feature():
    for stiff in (False, True):
        models = [model_of(seed, stiff) for seed in range(MODELS)]
        assert len({feature for model in models for feature in model.features}) == 13
        assert sum(len(model.features) >= 3 for model in models) > MODELS / 2


@pytest.mark.parametrize("stiff", [False, True])
@pytest.mark.parametrize("models", [2 * MODELS, exhaustive(20 * MODELS)])
def test_the_simulator_s_own_chain_has_the_exact_values(models, stiff):
    """No sample is drawn, so the smallest difference between the two statements of the rules would show."""
    for seed in range(models):
        model = model_of(seed, stiff)
        lost = bool(model.never_repaired)
        found = steering.steer_whole(model, steering.Question(BY_CHANCE, math.inf, lost), None)
        totals = cycle_totals(found.likeliest.chain, lost)
        values = {"mttf": totals[Total.UPTIME] / totals[Total.HIT]}
        if not lost:
            values["unavailability"] = totals[Total.DOWNTIME] / totals[Total.TIME]
            values["failure-frequency"] = totals[Total.OUTAGES] / totals[Total.TIME]
        for measure, value in values.items():
            assert value == pytest.approx(truth_of(model, measure), rel=1e-8, abs=0), (seed, measure)


@pytest.mark.parametrize(("scheme", "samples"), [("crude", 300_000), ("sfb", 150_000), ("bfb", 150_000)])
def test_plain_simulation_and_failure_biasing(scheme, samples):
    cases = [long_run(seed) for seed in range(MODELS)]
    check([case for case in cases if not case[0].never_repaired], 0.06, scheme=scheme, samples=samples)
    check([case for case in cases if case[0].never_repaired], 0.06, scheme=scheme, samples=samples // 5)


@pytest.mark.parametrize("scheme", ["crude", "sfb", "bfb"])
def test_their_missions(scheme):
    cases = [mission(seed) for seed in range(MODELS)]
    often = [(m, a) for m, a in cases if truth_of(m, a["measure"], a["horizon"], a.get("downtime")) > 2e-3]
    assert len(often) > 12
    check(often, 0.05, scheme=scheme, samples=200_000)


def test_semi_stationary_cycles():
    cases = [long_run(seed) for seed in range(MODELS) if seed % 4 != 3 and not model_of(seed).never_repaired]
    cases = [(model, asked) for model, asked in cases if smallest_cuts(model, 1)[0].size > 1]
    assert len(cases) > 8
    check(cases, 0.08, scheme="bfb", cycle_start=1, samples=100_000)


@pytest.mark.parametrize("stiff", [False, True])
def test_auto_by_the_whole_chain(stiff):
    check([long_run(seed, stiff) for seed in range(MODELS)], 0.005, samples=5000)
    check([mission(seed, stiff) for seed in range(MODELS)], 0.03, samples=10_000)


@pytest.mark.parametrize("stiff", [False, True])
def test_auto_by_cuts(stiff, by_cuts, any_structure):
    cases = [long_run(seed, stiff) for seed in range(MODELS)]
    # A stiff model that loses units would need millions of events to warm up.
    check([case for case in cases if not (stiff and case[0].never_repaired)], 0.03, samples=150_000)


@pytest.mark.parametrize("stiff", [False, True])
def test_missions_by_cuts(stiff, by_cuts):
    check([mission(seed, stiff) for seed in range(MODELS)], 0.04, samples=20_000)


def test_cuts_that_get_no_chain(by_cuts, monkeypatch):
    monkeypatch.setattr(steering, "_MOVES", -1)
    assert "by 0 chains" in estimate(load_model(EXAMPLES[0]), Settings(samples=100)).notes[0]
    check([long_run(seed) for seed in range(MODELS)], 0.04, samples=100_000)


@pytest.mark.parametrize("whole", [True, False])
def test_shortfall(whole, monkeypatch):
    monkeypatch.setattr(steering, "MOST_WHOLE_STATES", steering.MOST_WHOLE_STATES * whole)
    models = [model_of(seed) for seed in range(2 * MODELS)]
    flows = [model for model in models if isinstance(model.up_when, Flow) and not model.never_repaired]
    assert len(flows) >= 3
    check(
        [(model, {"measure": "shortfall", "seed": at}) for at, model in enumerate(flows)],
        0.03,
        samples=50_000,
    )


@pytest.mark.parametrize("kind", KINDS)
def test_systems_too_large_for_one_chain(kind):
    """Their cuts are drawn, share chains by shape, and meet every cap of a view."""
    errors = []
    for seed in range(KINDS.index(kind), 45, len(KINDS)):
        case = coupled_system(seed)
        result = estimate(
            model_from_document(case.document), Settings(**case.asked, precision=0.02, seed=seed)
        )
        assert result.trusted, (seed, result.warnings)
        errors.append(errors_from(result.interval, case.truth) * (-1 if "mttf" in str(case) else 1))
        assert abs(errors[-1]) < MOST_ERRORS, (seed, result.interval, case.truth)
    assert abs(sum(errors)) / math.sqrt(len(errors)) < 4


def test_a_backbone_agrees_with_plain_simulation():
    model = load_model("germany50-depots")
    steered, plain = (
        estimate(model, Settings(scheme=scheme, precision=precision, seed=1)).interval
        for scheme, precision in (("auto", 0.01), ("crude", 0.03))
    )
    assert abs(errors_from(plain, steered.estimate)) < MOST_ERRORS


def test_a_duct_that_holds_a_whole_wide_cut_is_found():
    """Twelve links must fail for the one cut that is not made of two ducts, and a shock opens a third way."""
    links = [{"id": f"l{at}", "from": "a", "to": "b", "depends_on": f"duct{at % 2}"} for at in range(12)]
    ducts = [{"id": f"duct{at}", "failure_rate": 1e-6, "pool": "diggers"} for at in range(2)]
    shock = {"id": "quake", "failure_rate": 1e-12, "strikes": [link["id"] for link in links]}
    document = {"defaults": {"failure_rate": 1e-4, "mttr": 1}, "repair": {"pools": [{"id": "diggers"}]}}
    document |= {
        "links": links,
        "components": ducts,
        "common_causes": [shock],
        "up_when": {"connected": ["a", "b"]},
    }
    result = estimate(model_from_document(document), Settings(precision=0.005, seed=1))
    # After the shock, the first of twelve repairs ends the outage.
    assert result.trusted
    assert abs(errors_from(result.interval, 1e-12 + 1e-12 / 12)) < MOST_ERRORS


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_each_example_meets_its_reference_values(path):
    model = load_model(path)
    for reference in model.references:
        result = estimate(model, Settings(measure=reference.measure, precision=0.002, seed=1))
        assert result.trusted
        assert abs(errors_from(result.interval, reference.value)) < MOST_ERRORS


def test_a_chain_with_very_long_loops_is_solved_and_says_so():
    components = [
        {"id": "sealed", "failure_rate": 1e-9, "repairable": False},
        {"id": "busy", "count": 3, "mttf": 100, "mttr": 1e-3},
    ]
    model = model_from_document({"components": components, "up_when": {"any": ["sealed", "busy"]}})
    result = estimate(model, Settings(measure="mttf", precision=0.01))
    assert "was solved" in result.notes[-1]
    assert result.interval.estimate == pytest.approx(truth_of(model, "mttf"), rel=1e-9)


def test_crews_that_set_out_only_for_an_outage_leave_their_unit_down(by_cuts):
    """The warm-up must last until the slow unit has failed, as it is nearly always down from then on."""
    components = [
        {"id": "slow", "failure_rate": 1e-4, "mttr": 1, "pool": "far"},
        {"id": "quick", "count": 3, "failure_rate": 1e-2, "mttr": 1},
    ]
    document = {"repair": {"pools": [{"id": "far", "start_at": 2}]}, "components": components}
    model = model_from_document(document | {"up_when": {"any": ["slow", "quick"]}})
    check([(model, {"measure": "unavailability", "seed": seed}) for seed in range(3)], 0.03, precision=0.02)


def test_the_same_seed_gives_the_same_run_on_any_threads():
    model, settings = load_model("germany50-depots"), Settings(samples=3000, seed=4)
    assert estimate(model, settings, threads=1).measures == estimate(model, settings, threads=3).measures


def test_failure_biasing_that_misses_an_empty_shelf_is_not_trusted():
    model = load_model("data-centre")
    result = estimate(model, Settings(scheme="bfb", samples=200_000, seed=3))
    assert not result.trusted or abs(errors_from(result.interval, truth_of(model, "unavailability"))) < 4


@pytest.mark.parametrize("scheme", [name for name, scheme in SCHEMES.items() if not scheme.takes_couplings])
def test_another_scheme_says_why_it_declines(scheme):
    with pytest.raises(
        InputError, match=r"no place for .*stocks of spare parts.*; use one of auto, crude, sfb, bfb"
    ):
        estimate(load_model("fleet"), Settings(scheme=scheme, samples=100))


@pytest.mark.parametrize("measure", [name for name in CYCLE_MEASURES if name != "mttf"])
def test_a_long_run_measure_says_why_lost_parts_have_none(measure):
    (path,) = (path for path in EXAMPLES if path.stem == "not-repaired")
    with pytest.raises(InputError, match=r"units of 'sealed' never are.*ask for mttf"):
        estimate(load_model(path), Settings(measure=measure, samples=100))


def test_a_system_that_can_come_to_rest_while_up_has_no_mttf():
    resting = [{"while_down": "fuse", "factor": 0}]
    components = [
        {"id": "fuse", "mttf": 10, "repairable": False},
        {"id": "lamp", "mttf": 10, "mttr": 1, "rate_factors": resting},
    ]
    with pytest.raises(InputError, match="never goes down"):
        estimate(
            model_from_document({"components": components, "up_when": "lamp"}),
            Settings(measure="mttf", samples=100),
        )
