"""The proven bounds that runs are checked against, beside the chain's exact values."""

from dataclasses import replace

import pytest

from engine import solve
from engine.exact.bounds import interval_unavailability_floor, mttf_ceiling, unreliability_floor
from engine.exact.chain import solve_chain
from engine.exact.product_form import unavailability_floor
from engine.runs.preparation import known_values
from tests.random_models import random_model
from tests.systems import one_group

ROUNDING = 1 + 1e-6


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("kind", ["plain", "depends", "coupled"])
def test_no_bound_is_on_the_wrong_side(kind, seed):
    model = random_model(seed, most_units=5, depends=kind == "depends", coupled=kind == "coupled")
    for measure, horizon in (
        ("unavailability", None),
        ("mttf", None),
        ("unreliability", 0.3),
        ("unreliability", 30),
        ("interval-unavailability", 0.3),
        ("interval-unavailability", 30),
    ):
        known = known_values(model, measure, horizon)
        assert model.couplings or measure in [each.measure for each in known]
        for name, value, exact in known:
            truth = solve_chain(model, name, horizon=horizon).value
            if exact:
                assert value == pytest.approx(truth, rel=1e-6)
            else:
                assert truth <= value * ROUNDING if name == "mttf" else value <= truth * ROUNDING


def test_a_coupled_model_keeps_the_bounds_whose_proof_holds():
    def bounded(model):
        found = unavailability_floor(model), mttf_ceiling(model), interval_unavailability_floor(model, 9)
        return [bool(bound) for bound in found]

    assert bounded(one_group(beta=0.1, repair_delay=2)) == [True, True, True]
    assert bounded(one_group(repair_together=True)) == [False, False, False]
    assert bounded(replace(one_group(), fails_while_down=False)) == [False, True, False]


def test_the_bounds_are_close_enough_to_catch_a_gross_error():
    model = one_group(count=3, need=2, failure_rate=1e-3, repair_rate=1)
    assert solve(model, "mttf").value > mttf_ceiling(model) / 6
    assert unreliability_floor(model, 100) > solve(model, "unreliability", horizon=100).value / 6
    downtime = solve(model, "interval-unavailability", horizon=100).value
    assert interval_unavailability_floor(model, 100) > 0.9 * downtime
