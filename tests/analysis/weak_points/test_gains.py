from dataclasses import replace

import pytest

from engine import Interval, load_model, solve
from engine.analysis.weak_points.exact_elasticities import exact_elasticities
from engine.analysis.weak_points.gains import ranked_gains, step_for
from engine.analysis.weak_points.levers import weak_points
from engine.results import Sensitivity


def improved(model, name, rate, step):
    def change(group):
        if rate == "failure":
            return replace(group, failure_rate=group.failure_rate * (1 - step))
        return replace(
            group, modes=tuple(replace(m, repair_rate=m.repair_rate / (1 - step)) for m in group.modes)
        )

    return replace(
        model, groups=tuple(change(group) if group.id == name else group for group in model.groups)
    )


@pytest.mark.parametrize("rate", ["failure", "repair"])
@pytest.mark.parametrize(
    ("name", "measure", "step"),
    [("bridge", "unavailability", 0.1), ("bridge", "mttf", 0.1), ("three-types-n3-eps0.001", "mttf", 0.1)],
)
def test_the_best_gain_is_about_what_the_change_brings(name, measure, step, rate):
    model = load_model(name)
    exact = exact_elasticities(model, measure)
    found = weak_points(
        model, [Sensitivity(*key, Interval(value, value, value), True) for key, value in exact.items()]
    )
    best = ranked_gains(found, measure, rate, exact)[0]
    change = (
        solve(improved(model, best.lever.name, rate, step), measure).value / solve(model, measure).value - 1
    )
    assert step_for(found) == step
    assert best.share == best.exact == pytest.approx(change if measure == "mttf" else -change, rel=0.15)


def test_a_steep_measure_is_told_in_steps_of_one_percent():
    points = weak_points(
        load_model("plant-fcfs"), [Sensitivity("main", "failure", Interval(11, 10, 12), True)]
    )
    (gain,) = ranked_gains(points, "gamma", "failure", {})
    assert gain[1:] == (0.11, 0.01, True, None)
