import math

import pytest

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
