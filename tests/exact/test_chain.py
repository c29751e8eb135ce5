import numpy as np
import pytest
from scipy import sparse

from engine.errors import InputError
from engine.exact.chain import solve_chain
from engine.exact.linear import totals_by_state
from engine.exact.recovery import recovery_bound, unbounded_by
from engine.exact.space import StateSpace
from engine.exact.transitions import Transitions
from engine.formats.presets import preset, preset_document
from engine.measures import CYCLE_MEASURES
from engine.model.document import model_from_document
from tests.random_models import random_model
from tests.systems import birth_death_unavailability, blocks_in_series, one_group


def close(value, rel=1e-10):
    return pytest.approx(value, rel=rel, abs=0)


def test_every_measure_of_a_pair_with_one_crew():
    fail, repair = 0.01, 1.0
    model = one_group(crews=1)
    weights = np.array([1, 2 * fail / repair, 2 * (fail / repair) ** 2])
    down = weights[2] / weights.sum()
    assert {name: solve_chain(model, name).value for name in CYCLE_MEASURES} == {
        "unavailability": close(down),
        "mttf": close((3 * fail + repair) / (2 * fail**2)),
        "gamma": close(fail / (fail + repair)),
        "failure-frequency": close(down * repair),
        "mtbf": close(1 / (down * repair)),
        "mean-down-time": close(1 / repair),
    }


# From solvers written apart from this one.
@pytest.mark.parametrize(
    ("discipline", "unavailability", "mttf"),
    [
        ("shared", 0.000122946568, 67485.58651),
        ("priority", 0.0001383648825, 66325.24838),
        ("fcfs", 0.0003117887677, 67327.94986),
        ("random-unit", 0.0003120143952, 67302.53481),
        ("random-group", 0.000312105464, 67307.01552),
    ],
)
def test_the_pumping_plant_under_every_discipline(discipline, unavailability, mttf):
    document = preset_document("plant-fcfs") | {"repair": {"crews": 1, "discipline": discipline}}
    for priority, entry in enumerate(
        (document["links"][0], document["nodes"][1], *document["components"]), 1
    ):
        entry["priority"] = priority
    model = model_from_document(document)
    assert solve_chain(model).value == close(unavailability, 1e-8)
    assert solve_chain(model, "mttf").value == close(mttf, 1e-8)


def test_tiny_probabilities_keep_their_digits():
    model = one_group(count=20, failure_rate=1e-6, crews=2)
    assert solve_chain(model).value == close(birth_death_unavailability(20, 1, 1e-6, 1, 2))
    assert solve_chain(model).value < 1e-100


def test_repair_times_a_million_apart():
    model, unavailability = blocks_in_series([[(1e-4, 1e-3), (10, 1e3)], [(1, 10)] * 2])
    assert solve_chain(model).value == close(unavailability)


def test_a_chain_that_almost_never_leaves():
    moves = sparse.csr_array(np.array([[0, 1, 0], [0, 0, 1], [0, 1.0, 0]]))
    assert totals_by_state(moves, np.array([0, 1e-20, 0]), np.ones((3, 1)))[0] == close(2e20)


@pytest.mark.parametrize("measure", ["unavailability", "mttf", "failure-frequency"])
def test_truncation_brackets_the_whole_answer(measure):
    """A solve may be refused, or its bounds may all but meet. Only the others can show a wrong bound."""
    far_apart = 0
    for seed in range(24):
        model = random_model(seed, stiff=True, most_units=7)
        whole = solve_chain(model, measure, max_states=10**6)
        for share in (0.3, 0.6, 0.9):
            try:
                part = solve_chain(model, measure, max_states=int(share * min(whole.states, 300)))
            except InputError:
                continue
            assert part.lower <= whole.value * (1 + 1e-7), (seed, share)
            assert part.upper >= whole.value * (1 - 1e-7), (seed, share)
            far_apart += part.upper > part.lower * (1 + 1e-5)
    assert far_apart >= 5


SURGE = {"id": "surge", "failure_rate": 1e-4, "strikes": ["p0", "p1"], "probability": 0.3}


@pytest.mark.parametrize(
    ("keys", "top"),
    [
        ({"pool": "north"}, {"repair": {"crews": 2, "pools": [{"id": "north", "crews": 1}]}}),
        ({"count": 2, "beta": 0.1}, {}),
        ({}, {"common_causes": [SURGE]}),
        ({"rate_factors": [{"while_down": "p5", "factor": 10}]}, {}),
        ({"standby_for": "p5", "standby_factor": 0.1, "start_failure": 0.05}, {}),
        ({"count": 2, "active": 1, "start_failure": 0.05}, {}),
        ({"count": 2, "repair_together": True}, {"fails_while_down": False}),
    ],
    ids=["pools", "beta", "surge", "factor", "standby", "start", "together"],
)
def test_truncation_brackets_a_coupled_models_whole_answer(keys, top):
    parts = [
        {"id": f"p{at}", "failure_rate": 2e-3, "mttr": 1 + at / 9, **(keys if at < 2 else {})}
        for at in range(6)
    ]
    up_when = {"all": [{"any": ["p0", "p5"]}, {"any": ["p1", "p2", "p3"]}, {"any": ["p3", "p4"]}]}
    repair = {"crews": 2, "discipline": "shared"}
    model = model_from_document({"components": parts, "up_when": up_when, "repair": repair, **top})
    for measure, horizon in (("unavailability", None), ("mtbf", None), ("interval-unavailability", 20)):
        whole = solve_chain(model, measure, horizon=horizon)
        part = solve_chain(model, measure, horizon=horizon, max_states=whole.states - 1)
        assert whole.lower is None
        assert part.lower * (1 - 1e-12) <= whole.value <= part.upper * (1 + 1e-12)
        assert part.lower < part.upper


@pytest.mark.parametrize("stiff", [False, True])
def test_no_state_takes_longer_to_recover_than_the_bound(stiff):
    models = (random_model(seed, stiff=stiff, coupled=True, most_units=5) for seed in range(80))
    bounded = [model for model in models if not unbounded_by(model)]
    assert len(bounded) >= 15
    for model in bounded:
        space = StateSpace(model, until_down=False)
        while not space.complete:
            space.deepen(10**5)
        chain, rules, states = space.chain(), Transitions(model), space.states()
        times = totals_by_state(chain.moves, chain.to_all_up, chain.holding[:, None])[:, 0]
        time_from = dict(zip(states, times, strict=True))
        bounds = [recovery_bound(model, failed) for failed in range(model.units + 1)]
        for state in states:
            for after, _ in rules.failures(state, rules.failed(state)):
                assert time_from[after] <= bounds[len(state.groups)] * (1 + 1e-9)


def test_a_large_model_gets_tight_bounds_around_its_reference():
    solution = solve_chain(preset("computer-balanced"), max_states=30_000)
    assert solution.lower < 9.313114178e-06 < solution.upper < solution.lower * 1.001


def test_a_model_out_of_reach_is_refused():
    with pytest.raises(InputError, match="too large to solve exactly"):
        solve_chain(preset("network21"), max_states=5000)
