"""The studies of rates, crews, upgrades and designs, against closed forms and the exact solver."""

import numpy as np
import pytest

from engine import InputError, Interval, Settings, solve
from engine.analysis.studies.designs import Designs, differences
from engine.analysis.studies.ratios import gain_of, level_with_first, ratio_of
from engine.analysis.studies.request import PAPERS_RANGE, Multipliers
from engine.analysis.studies.resources import UNLIMITED, Resource
from engine.analysis.studies.sizing import SizeSearch, Sizing, sizing_of
from engine.analysis.studies.sweep import Sweep
from engine.analysis.studies.targets import MEETS, MISSES, UNDECIDED, parse_target
from engine.analysis.studies.upgrades import Upgrades, likeliest_candidates
from engine.analysis.studies.variants import in_time_unit, with_another_unit
from engine.model.document import model_from_document
from tests.systems import MOST_ERRORS, birth_death_unavailability, blocks_in_series, errors_from, one_group

FINE = Settings(precision=0.01)
CREWS = Resource("crew", None)


def in_series(*groups, **keys):
    components = [{"count": 2, "repair_rate": 1} | group for group in groups]
    up_when = {"all": [group["id"] for group in groups]}
    return model_from_document({"components": components, "up_when": up_when, **keys})


def near(interval, truth):
    return abs(errors_from(interval, truth)) < MOST_ERRORS


def test_the_interval_on_a_ratio_covers_as_often_as_those_it_is_made_of():
    def interval(value, deviation):
        return Interval(value, rel_half_width=1.6449 * deviation / value)

    tops, bottoms = np.random.default_rng(1).normal([[3], [2]], [[0.3], [0.3]], (2, 20_000))
    ratios = [ratio_of(interval(a, 0.3), interval(b, 0.3)) for a, b in zip(tops, bottoms, strict=True)]
    assert np.mean([ratio.low > 1.5 for ratio in ratios]) == pytest.approx(0.05, abs=0.006)
    assert np.mean([ratio.high < 1.5 for ratio in ratios]) == pytest.approx(0.05, abs=0.006)
    assert ratio_of(interval(3, 0.3), interval(2, 2)).high is None
    assert ratio_of(interval(3, 0.3), Interval(high=0.1)) == Interval()


def test_a_gain_is_less_downtime_or_more_time_to_failure():
    ratio = Interval(0.75, 0.5, 0.875)
    assert gain_of(ratio, "unavailability") == Interval(0.25, 0.125, 0.5, 0.75)
    assert gain_of(ratio, "mttf") == Interval(-0.25, -0.5, -0.125, 0.75)


def test_the_papers_range_gives_its_multipliers():
    assert PAPERS_RANGE.spaced() == pytest.approx([1.1**power for power in range(-7, 4)], abs=1e-3)
    assert len(Multipliers(1, 1.001, 50).spaced()) == 50


@pytest.mark.parametrize(("rate", "groups"), [("failure", []), ("failure", ["a", "b"]), ("repair", ["b"])])
def test_a_sweep_follows_the_closed_form(rate, groups):
    def truth(factor):
        a, b = (0.01 * factor, 0.02 * factor) if rate == "failure" else (0.01, 0.02 / factor)
        return 1 - (1 - (a / (1 + a)) ** 2) * (1 - (b / (1 + b)) ** 2)

    model = in_series({"id": "a", "failure_rate": 0.01}, {"id": "b", "failure_rate": 0.02})
    points = Sweep(model, FINE, [0.5, 3], rate, groups).complete().points()
    assert [point.step for point in points] == [0.5, 1, 3]
    assert all(near(point.outcome.interval, truth(point.step)) for point in points)
    assert all(near(point.ratio, truth(point.step) / truth(1)) for point in points[::2])


def test_a_sweep_that_cannot_be_run_is_refused_at_once():
    model = in_series({"id": "pump", "failure_rate": 0.01}, {"id": "pipe", "failure_rate": 0})
    for factors, group, words in (
        ([2], "pmup", "did you mean 'pump'"),
        ([2], "pipe", "no failure rate"),
        ([1e-200], None, "out of the range"),
    ):
        with pytest.raises(InputError, match=words):
            Sweep(model, FINE, factors, "failure", [group] if group else [])


def plant_unavailability(crews):
    return birth_death_unavailability(20, 11, 0.03, 1, crews)


def sized(target, today):
    model = one_group(today, count=20, need=11, failure_rate=0.03)
    return SizeSearch(model, Settings(precision=0.02), target, CREWS).complete()


@pytest.mark.parametrize(("today", "fewest"), [(2, 3), (1, 7), (16, 2), ("unlimited", 1)])
def test_the_fewest_crews_are_found_from_any_start(today, fewest):
    study = sized(1.2 * plant_unavailability(fewest), today)
    assert study.sizing() == Sizing(fewest - 1, fewest)
    assert all(near(run.interval, plant_unavailability(crews)) for crews, run in study.best().items())


def test_no_number_of_crews_may_do():
    assert sized(0.9 * plant_unavailability(20), 3).sizing() == Sizing(UNLIMITED, None)


def test_past_some_number_more_crews_gain_next_to_nothing():
    shares = {crews: birth_death_unavailability(6, 4, 0.03, 1, crews) for crews in (2, 3, 6)}
    assert shares[3] < 1.02 * shares[6] < 0.8 * shares[2]
    assert (
        SizeSearch(one_group(2, count=6, need=4, failure_rate=0.03), FINE, 1e-9, CREWS).complete().plenty()
        == 3
    )


def test_an_interval_that_holds_the_target_gets_one_closer_look():
    study = sized(plant_unavailability(4), 4)
    looks = [run for run in study.outcomes() if run.key == 4]
    assert [run.settings.precision for run in looks] == [0.02, 0.004]
    assert looks[1].interval.low < study.target < looks[1].interval.high
    assert study.sizing() == Sizing(3, 5)
    assert not study.sizing().settled


def test_an_undecided_count_matters_only_between_the_others():
    assert sizing_of({1: UNDECIDED, 2: MISSES, 3: MEETS, 4: UNDECIDED}).settled
    assert sizing_of({1: MISSES, UNLIMITED: UNDECIDED}) == Sizing(1, None)


@pytest.mark.parametrize(
    ("typed", "asked", "target"),
    [
        ("99.999%", Settings(), 1e-5),
        ("1e-5", Settings(), 1e-5),
        ("8.76 h", Settings(), 1e-3),
        ("1 h", Settings(measure="interval-unavailability", horizon=10), 1 / 240),
        ("2 yr", Settings(measure="mttf"), 730),
        ("0.365/yr", Settings(measure="failure-frequency"), 1e-3),
        ("1%", Settings(measure="unreliability", horizon=10), 0.01),
    ],
)
def test_a_target_is_read_in_the_models_unit(typed, asked, target):
    assert parse_target(typed, asked, "d") == pytest.approx(target)


@pytest.mark.parametrize(
    ("typed", "words"), [("", "empty"), ("100%", "no failure"), ("0.999", "write 99.9%"), ("7", "below 1")]
)
def test_a_target_that_makes_no_sense_is_refused(typed, words):
    with pytest.raises(InputError, match=words):
        parse_target(typed, Settings(), "h")


@pytest.mark.parametrize("measure", ["unavailability", "mttf"])
def test_upgrades_are_ranked_by_their_true_gains(measure):
    def plant(upgraded=None):
        rates = {"a": 0.01, "b": 0.03, "c": 0.02}
        groups = (
            {"id": at, "failure_rate": rate, "count": 2 + (at == upgraded)} for at, rate in rates.items()
        )
        return in_series(*groups, repair={"crews": 1})

    study = Upgrades(plant(), Settings(measure=measure, precision=0.01)).complete()
    assert [upgrade.group for upgrade in study.ranking()] == ["b", "c", "a"]
    assert [upgrade.group for upgrade in study.contenders()] == ["b"]
    for upgrade in study.ranking():
        assert near(upgrade.ratio, solve(plant(upgrade.group), measure).value / solve(plant(), measure).value)


def test_leaders_that_are_close_are_run_again_until_their_gains_are_sharp():
    model = in_series(*({"id": f"g{at}", "failure_rate": 0.1} for at in range(4)))
    study = Upgrades(model, Settings(precision=0.05), ["g0", "g1"]).complete()
    assert [run.key for run in study.outcomes()] == [None, "g0", "g1"] * 2
    assert all(upgrade.gain.rel_half_width < 0.06 for upgrade in study.ranking())


def test_equal_candidates_are_told_apart_no_more_often_than_the_confidence_allows():
    def level(values):
        return level_with_first([Interval(at, rel_half_width=1.6449 / at) for at in sorted(values)], FINE)

    equal = np.random.default_rng(1).normal(100, 1, (2000, 8))
    assert 0.9 < np.mean([all(level(values)) for values in equal]) < 0.96
    assert level([100, 101, 110]) == [True, True, False]


def test_the_likeliest_candidates_of_a_long_network_are_its_weak_links():
    blocks = [[(1e-2 if at == 40 else 1e-3, 1)] * 2 for at in range(100)]
    assert likeliest_candidates(blocks_in_series(blocks)[0], 2) == ["40-41", "40-41#2"]


def test_a_new_unit_joins_the_standbys_if_there_are_any():
    (hot,), (cold,) = (with_another_unit(one_group(**keys), "unit").groups for keys in ({}, {"active": 1}))
    assert (hot.count, hot.active, cold.count, cold.active) == (3, 3, 3, 1)


@pytest.mark.parametrize("asked", [{"measure": "mttf"}, {"measure": "unreliability", "horizon": 100}])
def test_designs_in_different_units_of_time_are_compared_in_one(asked):
    a = in_series({"id": "pump", "failure_rate": 0.01})
    b = in_series({"id": "pump", "failure_rate": 0.24, "repair_rate": 48}, time_unit="d")
    b_in_hours = in_series({"id": "pump", "failure_rate": 0.01, "repair_rate": 2})
    main = Designs(a, b, Settings(precision=0.01, **asked)).complete().comparisons()[0]
    assert main.trusted
    assert near(main.ratio, solve(b_in_hours, **asked).value / solve(a, **asked).value)
    assert list(differences(a, in_time_unit(b, "h"))) == ["repair rate of pump"]
