"""The distances that are kept move by move, against a plain recount of every cut in every state."""

import itertools

import numpy as np
import pytest

from engine import load_model
from engine.jit import kernel
from engine.jit.arrays import Floats, Ints
from engine.model.document import model_from_document
from engine.model.status import is_up
from engine.sampling.random import new_rng, uniform
from engine.schemes import distances as tracking
from engine.schemes.balanced_ratios import Stacks
from engine.schemes.distances import (
    MOST_CUTS,
    distance_tracker,
    down_by_distance,
    list_nearest,
    note_move,
    restores,
    shortens,
    update_distances,
)
from engine.simulate.moves import make_move, pick_failure, pick_job, repair_rate
from engine.simulate.state import System, new_system, reset
from engine.structure.cuts import smallest_cuts
from tests.random_models import random_model
from tests.systems import network, ring

FAILED, SHORTENS, RESTORES, FLAGGED, LISTED = range(5)
STEPS = 400


@kernel
def wander(system: System, biasing: Stacks, levels: Floats, by_group: Ints, by_step: Ints) -> None:
    """Drift toward each step's level of failed units. A level of 0 is a jump that the tracker never sees."""
    distances, first = biasing.distances, True
    for step in range(len(levels)):
        if levels[step] == 0:
            reset(system)
            make_move(system, pick_failure(system), None)
            first = True
        update_distances(distances, system, first)
        first, repairs = False, repair_rate(system)
        fails = uniform(system.rng) < (0.8 if system.now.failed < levels[step] else 0.3)
        if repairs == 0 or (fails and system.now.failure_rate > 0):
            move = pick_failure(system)
        else:
            move = ~pick_job(system, repairs)
        note_move(distances, system, move)
        make_move(system, move, None)
        system.now.down = False
        by_step[step, 0] = down_by_distance(system, biasing)
        by_step[step, 1] = distances.now.distance
        for place in range(list_nearest(distances)):
            by_group[step, LISTED, distances.nearest[place]] += 1
        for group in range(len(system.groups)):
            by_group[step, FAILED, group] = system.groups[group].failed
            by_group[step, SHORTENS, group] = shortens(distances, group)
            by_group[step, RESTORES, group] = restores(distances, group)
            by_group[step, FLAGGED, group] = distances.groups[group].nearest


def recount(cuts, states):
    """The distance of each state, from its definition."""
    lacking = {
        clause: np.maximum(clause.failed - states[:, clause.groups].sum(axis=1), 0)
        for clause in {clause for cut in cuts for clause in cut.clauses}
    }
    return np.min([sum(lacking[clause] for clause in cut.clauses) for cut in cuts], axis=0)


def check(model, most_cuts=MOST_CUTS, steps=STEPS):
    """Returns the tracker, and the distance and status after each step."""
    cuts, distances = smallest_cuts(model, most_cuts), distance_tracker(model)[0]()
    rng = np.random.default_rng(0)
    levels = np.repeat(rng.uniform(1, min(model.units, 3 * cuts[-1].size), steps // 50), 50)
    levels[rng.random(steps) < 0.02] = 0
    by_group, by_step = np.zeros((steps, 5, len(model.groups)), np.int64), np.zeros((steps, 2), np.int64)
    biasing = Stacks(*[0] * (len(Stacks._fields) - 1), distances=distances)
    wander(new_system(model, new_rng(0)), biasing, levels, by_group, by_step)
    states, (down, distance) = by_group[:, FAILED], by_step.T
    assert distance.tolist() == recount(cuts, states).tolist()
    assert down.tolist() == [not is_up(model, state) for state in states.tolist()]
    for group, unit in enumerate(np.eye(len(model.groups), dtype=np.int64)):
        nearer, farther = recount(cuts, states + unit) < distance, recount(cuts, states - unit) > distance
        for row in (SHORTENS, FLAGGED, LISTED):
            assert by_group[:, row, group].tolist() == nearer.tolist()
        assert by_group[:, RESTORES, group].tolist() == farther.tolist()
    return distances, distance, down


@pytest.mark.parametrize("seed", range(60))
def test_random_models_with_victims_spares_and_flows(seed):
    check(random_model(seed, most_units=9))


def test_cuts_of_many_sizes_in_two_words():
    distances, distance, _ = check(load_model("network21"), steps=2000)
    assert distances.slacks.shape == (2, 5)
    assert set(distance) == set(range(7))


@pytest.mark.parametrize("cuts", [62, 63, 64, 126, 127])
def test_a_list_that_ends_at_the_edge_of_a_word(cuts):
    pairs = [(at, at + 1, 0.01, 1) for at in range(cuts) for _ in range(2)]
    distances, _, _ = check(network(pairs, {"connected": [0, cuts]}), steps=100)
    assert len(distances.cuts) == cuts


def test_beyond_the_longest_list_the_system_itself_is_tested():
    distances, distance, down = check(ring(60, 0.01, 2)[0], steps=200)
    assert (len(distances.cuts), distances.now["complete"]) == (MOST_CUTS, False)
    assert (down & (distance > 0)).any()


def test_a_short_list_of_a_network_with_cuts_of_many_sizes(monkeypatch):
    monkeypatch.setattr(tracking, "MOST_CUTS", 100)
    distances, _, _ = check(load_model("network21"), most_cuts=100)
    assert not distances.now["complete"]


def test_wide_banks_and_groups_that_several_clauses_share():
    """Slacks of over 64 carry through seven digits, and a bank's clause is crossed by any of its groups."""
    groups = [{"id": f"g{at}", "count": 12, "need": 2 + at, "failure_rate": 0.01} for at in range(8)]
    ids = [group["id"] for group in groups]
    document = {
        "defaults": {"repair_rate": 1},
        "repair": {"crews": 3, "discipline": "random-group"},
        "components": groups,
        "up_when": {
            "all": [
                {"at_least": 20, "of": ids},
                {"at_least": 20, "of": ids[:3]},
                *({"any": list(pair)} for pair in itertools.pairwise(ids)),
            ]
        },
    }
    distances, distance, _ = check(model_from_document(document), steps=3000)
    assert distances.slacks.shape[1] == 7
    assert distance.min() == 0
