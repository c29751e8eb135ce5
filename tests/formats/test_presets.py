import math
from itertools import product

import numpy as np
import pytest

from engine import solve
from engine.formats.presets import preset, preset_document, preset_names, reference_value
from engine.measures import MEASURES, STATIC
from engine.model.document import model_from_document


@pytest.mark.parametrize("name", preset_names())
def test_a_preset_is_described_credited_and_laid_out(name):
    model = preset(name)
    assert not model.without_rates or {known.measure for known in model.references} == {STATIC}
    assert model.description.endswith(".")
    assert model.source
    places = {(node.x, node.y) for node in model.nodes if None not in (node.x, node.y)}
    assert len(places) == len(model.nodes)
    assert all(known.measure in MEASURES and known.value > 0 for known in model.references)


def test_no_two_presets_share_a_title_or_a_behaviour():
    models = [preset(name) for name in preset_names()]
    assert (
        len({model.name for model in models}) == len({model.fingerprint for model in models}) == len(models)
    )


def test_the_bridge_has_its_textbook_values():
    p, failure_rate = 0.9, 1 / 90
    availability = 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5
    slope = 4 * p + 6 * p**2 - 20 * p**3 + 10 * p**4  # the links' Birnbaum importances, summed
    bridge = preset("bridge")
    assert math.isclose(reference_value(bridge, "unavailability").value, 1 - availability)
    assert math.isclose(reference_value(bridge, "failure-frequency").value, slope * p * failure_rate)


def test_a_reference_value_outlives_a_new_title_but_not_a_new_crew():
    document = preset_document("network21")
    assert reference_value(model_from_document({**document, "name": "Mine"}), "unavailability")
    assert not reference_value(model_from_document({**document, "repair": {"crews": 5}}), "unavailability")


@pytest.mark.parametrize(
    "name", ["data-centre", "fleet", "simple-biasing-example3", "simple-biasing-example5"]
)
def test_the_reference_values_of_coupled_presets_are_still_their_exact_ones(name):
    model = preset(name)
    assert model.references
    for known in model.references:
        assert solve(model, known.measure).value == pytest.approx(known.value, rel=known.uncertainty, abs=0)


def nakayama_example_3(state, kind):
    return (1, 1, 1, 0) if (state, kind) == ((0, 0, 0, 0), 0) else None


def nakayama_example_5(state, kind):
    return (4, 4, 3) if (state, kind) in (((3, 0, 0), 0), ((0, 3, 0), 1), ((0, 0, 2), 2)) else None


@pytest.mark.parametrize(
    ("name", "units", "powers", "propagation", "is_down"),
    [
        ("example3", (1, 1, 2, 1), (1, 1, 2, 4), nakayama_example_3, lambda x: x[:3] == (1, 1, 2) or x[3]),
        ("example5", (4, 4, 3), (1, 1, 2), nakayama_example_5, lambda x: x == (4, 4, 3)),
    ],
)
def test_nakayamas_examples_have_the_values_of_the_chains_that_he_prints(
    name, units, powers, propagation, is_down
):
    states = list(product(*(range(count + 1) for count in units)))
    rates = np.zeros((len(states), len(states)))
    for (at, state), kind in product(enumerate(states), range(len(units))):
        more, fewer = ((*state[:kind], state[kind] + step, *state[kind + 1 :]) for step in (1, -1))
        if working := units[kind] - state[kind]:
            rates[at, states.index(propagation(state, kind) or more)] += working * 0.001 ** powers[kind]
        if state[kind]:
            rates[at, states.index(fewer)] += state[kind] / sum(state)
    jumps = rates / rates.sum(axis=1, keepdims=True)
    down = np.array([bool(is_down(state)) for state in states])
    # Sums over the paths of one cycle, which subtract nothing and so keep the small terms.
    gamma, downtime, length = 0.0, 0.0, 1 / rates[0].sum()
    reached, never_down = jumps[0].copy(), jumps[0].copy()
    for _ in range(500):
        reached[0] = never_down[0] = 0
        gamma += never_down[down].sum()
        stays = reached / rates.sum(axis=1)
        downtime, length = downtime + stays[down].sum(), length + stays.sum()
        reached, never_down = reached @ jumps, (never_down * ~down) @ jumps
    model = preset(f"simple-biasing-{name}")
    assert solve(model, "gamma").value == pytest.approx(gamma, rel=1e-8, abs=0)
    assert solve(model, "unavailability").value == pytest.approx(downtime / length, rel=1e-8, abs=0)
