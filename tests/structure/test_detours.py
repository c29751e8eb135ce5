"""The status that a simulation keeps, on networks large enough for the search to be local."""

import itertools
import random

import pytest

from engine.jit import kernel
from engine.model.document import model_from_document
from engine.model.status import is_up
from engine.sampling.random import new_rng
from engine.simulate.moves import make_move, repair_rate, true_move
from engine.simulate.state import copy_state, new_system, reset
from engine.simulate.status import check_status

SIDE = 6


@kernel
def move_on(system, moves):
    for _ in range(moves):
        make_move(system, true_move(system, repair_rate(system)), None)
    check_status(system)


@kernel
def copy_or_reset(source, target, copies):
    if copies:
        copy_state(source, target)
    else:
        reset(target)


def mesh(rng, terminals, repair):
    """A grid with a ring that hangs on it, links of several units, and some nodes that fail."""
    nodes = list(itertools.product(range(SIDE), repeat=2))
    ends = [(a, b) for a, b in itertools.combinations(nodes, 2) if abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1]
    ends += itertools.pairwise([nodes[0], "x", "y", "z", nodes[0]])
    names = {node: f"n{at}" for at, node in enumerate([*nodes, "x", "y", "z"])}
    most_rate = 0.8 if terminals == 2 else 0.35
    links = [
        {"id": f"l{at}", "from": names[a], "to": names[b], "failure_rate": rng.uniform(0, most_rate)}
        | rng.choice([{}, {}, {"count": 2, "need": 1}, {"count": 3, "need": 2}])
        | {"repair_rate": 1}
        for at, (a, b) in enumerate(ends)
    ]
    links[0]["propagates"] = [{"to": "l1", "probability": 0.5}]
    failing = rng.sample(list(names.values()), 3)
    return model_from_document(
        {
            "nodes": [{"id": name, "failure_rate": 0.03, "repair_rate": 1} for name in failing]
            + [{"id": name} for name in names.values() if name not in failing],
            "links": links,
            "up_when": {"connected": rng.sample(list(names.values()), terminals) if terminals else "all"},
            "repair": repair,
        }
    )


@pytest.mark.parametrize("terminals", [None, 2, 8])
@pytest.mark.parametrize(
    "repair",
    [
        {"crews": "unlimited"},
        {"crews": 18, "discipline": "fcfs"},
        {"crews": 18, "discipline": "random-group"},
    ],
)
def test_the_status_and_its_witness_agree_with_the_definition_along_random_paths(terminals, repair):
    rng = random.Random(f"{terminals}{repair}")
    model = mesh(rng, terminals, repair)
    systems = [new_system(model, new_rng(seed)) for seed in range(2)]
    assert len(systems[0].detours.arcs)
    downs, steps = 0, 2500
    for _ in range(steps):
        system, other = rng.sample(systems, 2)
        if rng.random() < 0.03:
            copies = rng.random() < 0.8
            copy_or_reset(other, system, copies)
            assert not copies or (system.groups["failed"] == other.groups["failed"]).all()
        move_on(system, rng.choice([0, 1, 1, 1, 5]))
        assert system.now["down"] != is_up(model, system.groups["failed"].tolist())
        assert is_up(model, system.groups["tolerance"].tolist()), "the witness proves too much"
        downs += system.now["down"]
    assert 20 < downs < steps - 200
