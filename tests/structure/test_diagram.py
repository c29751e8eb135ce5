"""Both diagrams against every state of small models."""

import itertools
import random

import pytest

from engine.errors import InputError
from engine.model.document import model_from_document
from engine.model.status import is_up
from engine.structure.diagram import build, cut_diagram_of, diagram_of
from tests.random_models import random_model
from tests.structure.dependent_models import with_dependencies
from tests.structure.diagram_paths import (
    assert_is_reduced_and_ordered,
    cuts_in,
    says_up,
)


def random_network(seed, nodes=5, links=7):
    """Flows and connections, alone or in logic, over parallel links, sure links and failing nodes."""
    for attempt in range(10_000):
        rng = random.Random(f"{seed}/{attempt}")
        names = [f"n{at}" for at in range(nodes)]

        def keys(rng=rng):
            count = rng.choice([1, 1, 1, 1, 2, 3])
            return {
                "count": count,
                "need": rng.randint(1, count),
                "down_probability": rng.choice([0, *[0.1] * 5]),
            }

        def condition(rng=rng, names=names):
            if rng.random() < 0.4:
                return {"connected": rng.sample(names, rng.randint(2, nodes))}
            source, sink = rng.sample(names, 2)
            return {"flow": {"from": source, "to": sink, "at_least": rng.choice([0.3, 1, 2, 2.6])}}

        ends = [rng.sample(names, 2) for _ in range(links)]
        document = {
            "directed": seed % 2 == 1,
            "nodes": [{"id": name} | (keys() if rng.random() < 0.3 else {}) for name in names],
            "links": [
                {"id": f"l{at}", "from": tail, "to": head, "capacity": rng.choice([0.1, 0.2, 1, 1, 1.3])}
                | keys()
                for at, (tail, head) in enumerate(ends)
            ],
            "up_when": condition() if seed % 3 else {"at_least": 2, "of": [condition(), "l0", condition()]},
        }
        try:
            return model_from_document(document)
        except InputError:
            continue  # down from the start, or unable to fail
    raise AssertionError(f"no model for seed {seed}")


def assert_agrees_with_enumeration(model):
    diagram = diagram_of(model)
    ranges = [range(group.count + 1 if at in model.failing else 1) for at, group in enumerate(model.groups)]
    up = {failed: is_up(model, failed) for failed in itertools.product(*ranges)}
    assert {failed: says_up(diagram, failed) for failed in up} == up
    minimal = [
        tuple((at, down) for at, down in enumerate(failed) if down)
        for failed in up
        if not up[failed]
        and all(up[(*failed[:at], down - 1, *failed[at + 1 :])] for at, down in enumerate(failed) if down)
    ]
    assert sorted(cuts_in(cut_diagram_of(model))) == sorted(minimal)
    assert_is_reduced_and_ordered(diagram)


def test_both_diagrams_agree_with_enumeration_on_small_models():
    for seed in range(100):
        assert_agrees_with_enumeration(random_model(seed, most_units=10))


@pytest.mark.parametrize("seed", range(30))
def test_both_diagrams_agree_with_enumeration_on_networks(seed):
    assert_agrees_with_enumeration(random_network(seed))


@pytest.fixture
def with_oxidd(monkeypatch):
    """Small models would otherwise be finished in Python."""
    monkeypatch.setattr(build, "_WORTH_A_SEARCH", 0)


def test_reducing_a_layer_at_a_time_agrees_with_enumeration(monkeypatch):
    monkeypatch.setattr(build, "_WORTH_NUMPY", 0)
    for seed in range(200, 240):
        assert_agrees_with_enumeration(random_network(seed))


def test_oxidd_agrees_with_enumeration(with_oxidd):
    for seed in range(100, 160):
        assert_agrees_with_enumeration(random_model(seed, most_units=10))
    for seed in range(102, 120, 3):
        assert_agrees_with_enumeration(random_network(seed))


def test_both_diagrams_honour_dependencies():
    for seed in range(150):
        assert_agrees_with_enumeration(random_model(seed, depends=True, most_units=8))


@pytest.mark.parametrize("seed", range(30))
def test_both_diagrams_honour_the_dependencies_of_links_and_nodes(seed, monkeypatch):
    monkeypatch.setattr(build, "_WORTH_NUMPY", 30 * (seed % 2))
    assert_agrees_with_enumeration(with_dependencies(random_network(seed, nodes=4, links=5), seed))


def test_oxidd_honours_dependencies(with_oxidd):
    for seed in range(150, 210):
        assert_agrees_with_enumeration(random_model(seed, depends=True, most_units=8))
