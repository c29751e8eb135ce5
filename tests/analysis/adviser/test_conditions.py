import math
import random
from dataclasses import replace

import pytest

from engine.analysis.adviser.nakayama import NakayamaConditions
from engine.analysis.adviser.orders import orders_of
from engine.analysis.adviser.search import SearchBudget
from tests.analysis.adviser.nakayama import exact_error, example
from tests.random_models import random_model
from tests.systems import blocks_in_series, network

BOTH_WAYS = pytest.mark.parametrize("orders_set", [False, True], ids=["inferred", "set"])


def conditions_of(model, budget=None):
    return NakayamaConditions(model, orders_of(model), budget)


def story(model, check):
    return [("repair " if move.repair else "") + model.groups[move.group].id for move in check.path.moves]


@BOTH_WAYS
@pytest.mark.parametrize(
    ("number", "for_gamma", "for_t3"),
    [(1, ["t3"], ["t3"]), (2, None, ["t3"]), (3, ["t4"], None), (4, None, None)],
)
def test_the_papers_verdicts_and_the_paths_that_it_names(number, for_gamma, for_t3, orders_set):
    model = example(number, orders_set=orders_set)
    conditions = conditions_of(model)
    assert not orders_of(model).balanced
    for check, path in ((conditions.for_gamma, for_gamma), (conditions.for_derivative(2), for_t3)):
        assert check.verdict == ("fails" if path else "holds")
        assert (check.path and story(model, check)) == path


@pytest.mark.parametrize(
    ("number", "r", "with_group", "without_group"),
    [
        (1, 1, [1, 1, 1], [1, 1, 1]),
        (2, 1, [1, 1, 2], [1, 1, 1]),
        (3, 2, [2, 3, 2, 3], [3, 2, 3, 2]),
        (4, 1, [1, 1, 4], [1, 1, 1]),
    ],
)
def test_the_papers_exponents(number, r, with_group, without_group):
    conditions, groups = conditions_of(example(number)), range(len(with_group))
    assert conditions.rarity() == r
    assert [conditions.rarity(through=group) for group in groups] == with_group
    assert [conditions.rarity(avoiding=group) for group in groups] == without_group


def growth_of_exact_error(at_epsilon, group=None):
    rare, rarer = (exact_error(at_epsilon(epsilon), group) for epsilon in (1e-7, 1e-9))
    return math.log(rarer / rare, 100)


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_every_verdict_on_the_examples_is_that_of_the_exact_error(number):
    conditions = conditions_of(model := example(number))
    for group in (None, *range(len(model.groups))):
        check = conditions.for_gamma if group is None else conditions.for_derivative(group)
        exact = growth_of_exact_error(lambda epsilon: example(number, epsilon), group)
        assert check.growth == pytest.approx(exact, abs=0.02)


@pytest.mark.parametrize("seed", [seed for seed in range(140) if seed % 5 >= 3])  # shared, and priority
def test_the_error_grows_as_foretold_on_random_models(seed):
    model, rng = random_model(seed, most_units=6, depends=seed >= 100), random.Random(seed)
    groups = [replace(group, order=rng.choice([1, 1, 2, 3, 4])) for group in model.groups]

    def at_epsilon(epsilon):
        scaled = (replace(group, failure_rate=group.failure_rate * epsilon**group.order) for group in groups)
        return replace(model, groups=tuple(scaled))

    check = conditions_of(at_epsilon(1e-3)).for_gamma
    assert check.verdict != "unknown"
    assert check.growth == pytest.approx(growth_of_exact_error(at_epsilon), abs=0.05)


def test_a_path_may_need_a_repair():
    model = example(3)
    t1, t2, t3, t4 = model.groups
    groups = (t1, t2, replace(t3, propagates=()), replace(t4, failure_rate=1e-6))
    conditions = conditions_of(replace(model, groups=groups, discipline="shared"))
    assert conditions.rarity() == 1  # t1 fails, is repaired, and takes the other unit of t3


def test_the_one_rare_link_among_hundreds_is_found():
    blocks = [[(1e-3, 1)] * 3] * 50
    model, _ = blocks_in_series([*blocks, [(1e-12, 1)], *blocks])
    check = conditions_of(model).for_gamma
    assert (check.verdict, story(model, check), check.growth) == ("fails", [model.groups[150].id], 0.5)


def test_the_search_says_when_it_gives_up():
    assert "too many paths" in conditions_of(example(2), SearchBudget(left=0)).for_gamma.gave_up_because
    # Any two links of a ring are a cut, and paths through the slow one lead to cuts that were not listed.
    edges = [(at, (at + 1) % 30, 1e-3 if at else 1e-9, 1) for at in range(30)]
    conditions = conditions_of(network(edges, {"connected": "all"}))
    assert conditions.for_gamma.verdict == "holds"
    assert conditions.for_derivative(0).verdict == "unknown"


def test_a_balanced_system_needs_no_search():
    model, _ = blocks_in_series([[(1e-3, 1), (2e-3, 1)]] * 3)
    conditions = conditions_of(model, SearchBudget(left=0))
    assert conditions.for_gamma.verdict == conditions.for_derivative(0).verdict == "holds"
