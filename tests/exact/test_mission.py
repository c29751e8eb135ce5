import math

import pytest
from scipy import integrate, special

from engine import InputError, load_model, solve
from tests.random_models import random_model
from tests.systems import one_group

FAIL, REPAIR = 0.3, 2.0
UNIT = one_group(count=1, failure_rate=FAIL, repair_rate=REPAIR)


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


@pytest.mark.parametrize("horizon", [1e-3, 1, 50])
def test_one_unit_in_closed_form(horizon):
    both = FAIL + REPAIR
    down = FAIL / both * (1 + math.expm1(-both * horizon) / (both * horizon))
    assert solve(UNIT, "unreliability", horizon=horizon).value == close(-math.expm1(-FAIL * horizon))
    assert solve(UNIT, "interval-unavailability", horizon=horizon).value == close(down)


def test_one_units_downtime_follows_takacs_formula():
    horizon, downtime = 10, 2.5
    failures = FAIL * (horizon - downtime)
    terms = (
        math.exp(-failures) * failures**n / math.factorial(n) * special.gammaincc(n, REPAIR * downtime)
        for n in range(1, 60)
    )
    assert solve(UNIT, "downtime-exceeds", horizon=horizon, downtime=downtime).value == close(sum(terms))


def test_the_downtimes_distribution_has_the_mean_of_the_interval_unavailability():
    model = random_model(3, most_units=4)
    area, _ = integrate.quad(
        lambda x: solve(model, "downtime-exceeds", horizon=3, downtime=x).value, 0, 3, epsrel=1e-6
    )
    assert area / 3 == close(solve(model, "interval-unavailability", horizon=3).value, 1e-5)


def test_a_tiny_chance_keeps_its_digits():
    model, horizon = one_group(count=12, failure_rate=1e-6, repair_rate=1e-9), 1e-3
    assert solve(model, "unreliability", horizon=horizon).value == close((1e-6 * horizon) ** 12, 1e-6)


# From solvers written apart from this one.
@pytest.mark.parametrize(
    ("name", "measure", "horizon", "value"),
    [
        ("plant-fcfs", "unreliability", 720, 0.01033070458),
        ("plant-fcfs", "interval-unavailability", 720, 0.0002912361623),
        ("computer-balanced", "unreliability", 64, 0.0003806651052),
        ("computer-balanced", "interval-unavailability", 64, 8.81618458e-06),
    ],
)
def test_reference_values(name, measure, horizon, value):
    solution = solve(load_model(name), measure, horizon=horizon, max_states=30_000)
    assert solution.value == close(value, 1e-4)
    assert (
        (solution.lower or solution.value) * (1 - 1e-8)
        <= value
        <= (solution.upper or solution.value) * (1 + 1e-8)
    )


def test_a_horizon_too_long_is_refused():
    with pytest.raises(InputError, match="horizon is too long to solve exactly"):
        solve(load_model("computer-balanced"), "unreliability", horizon=1e7)
