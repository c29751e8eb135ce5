"""The schemes are as efficient as their papers print, which an unbiased but misread scheme is not."""

import math

import pytest

from engine import Settings, estimate, load_model
from engine.formats.presets import reference_value
from engine.schemes.balanced_ratios import rate_classes
from tests.systems import errors_from


@pytest.mark.parametrize(
    ("name", "options", "samples", "most_relative_error"),
    [
        ("network21", {"scheme": "blr"}, 300_000, 24),
        ("network21", {"scheme": "blrc"}, 100_000, 14),
        ("network21", {"scheme": "blrc", "cycle_start": "auto"}, 200_000, 12),
        ("computer-balanced", {"scheme": "bias2", "bias": 0.9, "bias2": 0.9}, 100_000, 1.5),
        ("computer-unbalanced", {"scheme": "bfb", "bias": 0.9}, 300_000, 8),
        ("three-types-n3-eps0.001", {"scheme": "zva-v0", "measure": "gamma"}, 100_000, 0.1),
        # The exact second moments give 0.040, 0.19, 0.46 and 0.60; and for v0, 0.059, 0.26, 1.0 and 1.1.
        ("three-types-n3-eps0.001", {"scheme": "zva-v1", "measure": "gamma"}, 300_000, 0.047),
        ("three-types-n6-eps0.001", {"scheme": "zva-v1", "measure": "gamma"}, 300_000, 0.22),
        ("three-types-n6-eps0.01", {"scheme": "zva-v2", "measure": "gamma"}, 300_000, 0.52),
        ("three-types-n12-eps0.001", {"scheme": "zva-v2", "measure": "gamma"}, 300_000, 0.79),
        ("threshold-80", {"scheme": "zva-threshold", "measure": "gamma"}, 100_000, 0.1),
    ],
)
def test_relative_error_of_one_sample(name, options, samples, most_relative_error):
    model = load_model(name)
    result = estimate(model, Settings(samples=samples, **options))
    assert abs(errors_from(result.interval, reference_value(model, result.settings.measure).value)) < 4
    assert result.interval.rel_half_width / 1.645 * math.sqrt(result.samples) < most_relative_error


def test_the_automatic_cycle_start_is_the_papers():
    result = estimate(load_model("network21"), Settings(scheme="blr", cycle_start="auto", samples=1000))
    assert "start with 3 failed units" in result.notes[0]


def test_there_is_a_stack_for_each_order_of_magnitude():
    assert rate_classes(load_model("three-types-n3-eps0.001")) == [0, 0, 1]
    assert set(rate_classes(load_model("computer-balanced"))) == {0}
