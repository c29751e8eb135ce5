import random

import pytest

from engine.jit import kernel
from engine.model.conditions import Flow
from engine.model.status import is_up, max_flow
from engine.sampling.random import new_rng
from engine.simulate.state import new_system
from engine.snapshot.states import build_state, own_state
from engine.structure.logic import fewest_to_fail, holds, holds_with_small_witness, maximum_flow
from tests.random_models import random_model
from tests.systems import network


@kernel
def compiled_holds(system):
    return holds(system.logic, system.groups)


def check(model, states):
    system = new_system(model, new_rng(0))
    for failed in states:
        system.groups["failed"] = failed
        assert compiled_holds(system) == is_up(model, failed)
        if is_up(model, failed):
            assert is_up(model, system.groups["tolerance"].tolist()), "the witness proves too much"


@pytest.mark.parametrize("seed", range(100))
def test_the_compiled_test_and_its_witness_agree_with_the_definition(seed):
    model, rng = random_model(seed, most_units=12), random.Random(seed)
    check(
        model, [[rng.choice([0, rng.randint(0, group.count)]) for group in model.groups] for _ in range(40)]
    )


@pytest.mark.parametrize("up_when", [{"connected": "all"}, {"flow": {"from": 0, "to": 45, "at_least": 3}}])
def test_there_is_no_limit_of_64_links_or_nodes(up_when):
    rng = random.Random(1)
    edges = [(node, (node + step) % 90, 0.01, 1) for node in range(90) for step in (1, 7)]
    states = [[int(rng.random() < 0.25) for _ in edges] for _ in range(60)]
    model = network(edges, up_when)
    assert 5 < sum(is_up(model, state) for state in states) < 55
    check(model, states)


@kernel
def small_witness_holds(state):
    return holds_with_small_witness(state.logic, state.groups, state.owed)


@kernel
def compiled_flow(state):
    return maximum_flow(state.logic, state.groups, 0, 1)


@kernel
def state_holds(state):
    return holds(state.logic, state.groups)


@pytest.mark.parametrize("seed", range(150))
def test_dependencies_are_honoured_and_the_failed_units_are_left_as_they_were(seed):
    model, rng = random_model(seed, depends=True, most_units=11), random.Random(seed)
    state = own_state(build_state(model, [0.1] * len(model.groups)))
    for _ in range(30):
        failed = [rng.choice([0, 0, rng.randint(0, group.count)]) for group in model.groups]
        state.groups["failed"] = failed
        up = is_up(model, failed)
        for test in (state_holds, small_witness_holds):
            assert test(state) == up
            if up:
                assert is_up(model, state.groups["tolerance"].tolist()), "the witness proves too much"
                assert (state.groups["tolerance"] >= failed).all()
        assert up or sum(failed) >= fewest_to_fail(model.up_when, model)
        if model.links:
            flow = Flow(model.nodes[0].id, model.nodes[1].id, 1)
            assert compiled_flow(state) == pytest.approx(max_flow(flow, model, failed))
        assert state.groups["failed"].tolist() == failed
