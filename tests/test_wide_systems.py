"""The true values of the random wide systems, checked on instances small enough to solve state by state."""

import ast
import itertools
import math
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np
import pytest

import engine
from benchmarks import wide_systems
from benchmarks.wide_systems import KINDS, product_form, structures, wide_system
from benchmarks.wide_systems.cases import QUESTIONS, STATIC, Question, case_of
from benchmarks.wide_systems.lumped_chain import LumpedChain, OutOfReachError
from engine.model.document import model_from_document
from engine.model.status import is_up

TINY = {
    "capacity": lambda: replace(
        structures.capacity([(1, 5), (1, 3), (1, 5), (1, 2), (1, 3)], 7), classes=[0, 1, 0, 2, 1]
    ),
    "vote": lambda: structures.vote(5, 2),
    "routes": lambda: structures.routes([(2, 2), (2, 3), (2, 2)], 3),
    "complete": lambda: structures.complete(3),
}
SMALL = {
    "capacity": lambda rng: structures.capacity([(1, rng.randint(1, 9)) for _ in range(10)], 17),
    "vote": lambda rng: structures.vote(9, 3),
    "sites": lambda rng: structures.sites(rng, 3, 1, 2, 2, 2),
    "routes": lambda rng: structures.routes([(3, 2), (4, 3), (3, 4)], rng.choice([None, 3, 5])),
    "strip": lambda rng: structures.strip(*rng.choice([(3, 2), (2, 3)])),
    "layers": lambda rng: structures.layers(rng, 2, 2, rng.randint(1, 2)),
    "complete": lambda rng: structures.complete(5),
}


def exactly(value, digits=9):
    return pytest.approx(value, rel=10.0**-digits, abs=0)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", KINDS)
def test_the_steps_and_the_document_agree_on_which_sets_are_down(kind, seed):
    rng = Random(seed)
    structure = SMALL[kind](rng)
    case = case_of(kind, structure, Question(STATIC), 1.5, rng)
    model = model_from_document(case.document)
    chances = [group.down_probability for group in model.groups]
    if len(chances) <= 14:
        states = itertools.product((0, 1), repeat=len(chances))
        total = sum(
            math.prod(q if failed else 1 - q for q, failed in zip(chances, state, strict=True))
            for state in states
            if not is_up(model, state)
        )
    else:
        total = engine.solve(model, STATIC).value
    assert case.truth == exactly(total)


@pytest.mark.parametrize("load", [1e-4, 1.2])
@pytest.mark.parametrize("question", [q for q in dict.fromkeys(QUESTIONS) if q.measure != STATIC], ids=str)
def test_each_question_agrees_with_the_engines_solver(question, load):
    for kind in ("capacity", "vote") if question.measure == "mttf" else TINY:
        case = case_of(kind, TINY[kind](), question, load, Random(kind))
        solution = engine.solve(model_from_document(case.document), **case.asked)
        assert case.truth == exactly(solution.value, 6), kind


@pytest.mark.parametrize("discipline", ["fcfs", "random-unit", "priority"])
def test_groups_of_several_units_queue_as_single_units_do(discipline):
    structure = structures.capacity([(3, 2), (2, 5), (1, 3), (1, 4)], 9)
    case = case_of("capacity", structure, Question("unavailability", discipline), 0.6, Random(1))
    assert case.truth == exactly(engine.solve(model_from_document(case.document)).value, 7)


@pytest.mark.parametrize("discipline", ["shared", "fcfs", "random-unit"])
def test_a_truncated_chain_agrees_with_the_product_form_at_full_size(discipline):
    down_sets = structures.strip(3, 8).down_sets
    classes = (np.arange(67) % 30 > 0).astype(int)
    failure, repair = np.array([0.02, 0.003]), np.array([0.5, 0.5])
    chain = LumpedChain((3, 64), tuple(failure), tuple(repair), 2, discipline)
    assert chain.value("unavailability", down_sets, classes) == exactly(
        product_form.unavailability(down_sets, (failure / repair)[classes], 2), 5
    )
    assert chain.value("failure-frequency", down_sets, classes) == exactly(
        product_form.failure_frequency(down_sets, failure[classes], repair[classes], 2), 5
    )


def test_a_chain_refuses_what_it_cannot_give():
    down_sets, classes = structures.routes([(20, 1)] * 2, None).down_sets, np.arange(40) % 2
    chain = LumpedChain((20, 20), (0.02, 0.01), (1.0, 0.3), 1, "fcfs")
    with pytest.raises(OutOfReachError):
        chain.value("unavailability", down_sets, classes)
    with pytest.raises(ValueError, match="no MTTF"):
        chain.value("mttf", down_sets, classes)


def test_a_very_rare_value_keeps_its_digits():
    q = 1e-3
    tail = sum(math.comb(60, n) * q**n * (1 - q) ** (60 - n) for n in range(13, 61))
    down_sets = structures.vote(60, 12).down_sets
    assert product_form.unavailability(down_sets, np.full(60, q / (1 - q))) == exactly(tail, 12)


def test_the_smallest_cuts_of_a_large_complete_graph_are_counted():
    """Their 13 units are the terminals' own link, and one of three units on each path through a node."""
    counts = structures.complete(14).down_sets.mass(np.ones(103), np.zeros(103, int))
    assert not counts[:13].any()
    # The failed links all meet one terminal, or else two working nodes would still join the sides.
    assert counts[13] == 2 * 2**12 - 1


@pytest.mark.parametrize("seed", range(len(KINDS)))
def test_a_seed_gives_one_valid_system(seed):
    case = wide_system(seed)
    assert case == wide_system(seed)
    assert model_from_document(case.document).units >= 15


def test_the_true_values_owe_nothing_to_the_engine():
    for path in Path(wide_systems.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert "engine" not in ast.unparse(node), path
