"""Exact elasticities in every parameter, against central differences of the exact values."""

import math
from dataclasses import replace
from typing import get_args

import pytest

from engine.exact.chain import solve_chain
from engine.exact.chain_derivatives import chain_elasticities
from engine.exact.product_form import solve_product_form
from engine.model.system import Parameter
from tests.random_models import random_model

STEP = 1e-4


def scaled(model, name, parameter, by):
    def changed(items, **changes):
        return tuple(
            replace(item, **{key: new(getattr(item, key)) for key, new in changes.items()})
            if item.id == name
            else item
            for item in items
        )

    def times(value):
        return value * by

    def each_times(key):
        return lambda entries: tuple(replace(each, **{key: getattr(each, key) * by}) for each in entries)

    section, changes = {
        "failure": ("groups", {"failure_rate": times}),
        "repair": ("groups", {"modes": each_times("repair_rate")}),
        "rate_factor": ("groups", {"rate_factors": each_times("factor")}),
        "shock": ("common_causes", {"failure_rate": times}),
        "strike": ("common_causes", {"probability": times}),
        "lead_time": ("stocks", {"lead_time": times}),
    }.get(parameter, ("groups", {parameter: times}))
    return replace(model, **{section: changed(getattr(model, section), **changes)})


def difference(model, measure, parameter):
    up, down = (
        solve_chain(scaled(model, *parameter, math.exp(step)), measure).value for step in (STEP, -STEP)
    )
    return math.log(up / down) / (2 * STEP)


@pytest.mark.parametrize("stiff", [False, True])
def test_the_chains_elasticities_in_coupled_models(stiff):
    felt = set()
    for seed in range(36):
        model = random_model(seed, coupled=True, stiff=stiff, most_units=4)
        measure = ("unavailability", "mttf", "gamma", "mtbf", "mean-down-time")[seed // 2 % 5]
        measure = "mttf" if model.never_repaired else measure
        _, found = chain_elasticities(model, measure, model.parameters, 10**5)
        for parameter, value in found.items():
            assert value == pytest.approx(difference(model, measure, parameter), abs=1e-6), (seed, parameter)
            felt |= {parameter[1]} if abs(value) > 1e-4 else set()
    assert felt == set(get_args(Parameter))


def test_a_product_form_holds_with_depends_on():
    solved = 0
    for seed in range(50):
        model = random_model(seed, depends=True, most_units=5)
        if found := solve_product_form(model, "mtbf", 10**5, model.parameters):
            solution, elasticities = chain_elasticities(model, "mtbf", model.parameters, 10**5)
            assert found[0].value == pytest.approx(solution.value, rel=1e-9)
            assert found[1] == pytest.approx(elasticities, abs=1e-8)
            solved += 1
    assert solved >= 4
