from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from engine import InputError, Settings, solve
from engine.analysis.answer.all_pairs import AllPairs
from engine.analysis.answer.calculation import Calculation
from engine.analysis.answer.pair_tree import Network
from engine.exact.chain import solve_long_run
from engine.model.document import model_from_document
from engine.model.status import counted_down
from engine.model.workload import workload_of
from tests.random_models import random_model
from tests.service_models import RING, random_network
from tests.structure.dependent_models import with_ducts

MEASURES = ("unavailability", "failure-frequency", "mean-down-time")
SHARED = {"repair": {"crews": 2, "discipline": "shared"}}


def through_the_tree(answers):
    return [answer for answer in answers if answer.method == "auto" and "mttf" not in answer.figures]


def check_against(answers, truth_of, precision):
    """Pairs share their samples, so the errors are judged by the worst and not by their spread."""
    errors = []
    for answer in answers:
        assert answer.trusted
        assert answer.down.interval.rel_half_width <= precision
        for measure, value in truth_of(answer.service).items():
            found = answer.figures[measure].interval
            assert found.rel_half_width <= 2 * precision
            errors.append(abs(found.estimate / value - 1) / (found.rel_half_width + 1e-9))
    assert max(errors) < 2.5
    assert np.median(errors) < 1


@pytest.mark.parametrize(
    "model",
    [
        random_network(1),
        random_network(2, load=1e-30),
        random_network(3, failing_nodes=5, **SHARED),
        random_network(4, 14, 14, load=0.03, **SHARED),
        random_network(5, 11, 3, load=0.3),
        random_network(6, 11, 30, load=0.6),  # walks start from a plain run
    ],
    ids=["plain", "very rare", "failing nodes", "busy crews", "often down", "seldom all up"],
)
def test_every_pair_agrees_with_its_product_form(model):
    answers = AllPairs(model, Settings(precision=0.03)).complete().answers()
    assert workload_of(model).seldom_all_up == (len(model.links) > 40)
    assert len(answers) == len(model.nodes) * (len(model.nodes) - 1) // 2
    assert len(through_the_tree(answers)) > len(answers) / 2
    check_against(answers, lambda s: {m: solve(model.for_service(s), m).value for m in MEASURES}, 0.03)


def test_pairs_behind_a_queue_agree_with_their_chains():
    model = random_network(7, 11, 1, load=1e-5, repair={"crews": 1})
    answers = through_the_tree(AllPairs(model, Settings(precision=0.02)).complete().answers())
    assert len(answers) > 30

    def truth_of(service):
        solutions = solve_long_run(model.for_service(service), MEASURES, 60_000)
        assert all(each.upper < 1.002 * each.lower for each in solutions.values())
        return {measure: each.value for measure, each in solutions.items()}

    check_against(answers[::6], truth_of, 0.02)


def test_pairs_that_never_change_are_said_to():
    ring = [{"from": at, "to": (at + 1) % 10, "failure_rate": 0.001 * (at > 0)} for at in range(10)]
    links = [*ring, {"from": "x", "to": "y", "failure_rate": 0.001}]
    model = model_from_document({"defaults": {"mttr": 1}, "links": links, "up_when": {"connected": [1, 5]}})
    answers = {answer.service.id: answer for answer in AllPairs(model).complete().answers()}
    assert (answers["0 – 1"].down.interval.estimate, answers["3 – x"].down.interval.estimate) == (0, 1)
    assert "No path joins them" in answers["3 – x"].warnings[0]
    assert answers["x – y"].down.interval.estimate == pytest.approx(0.001 / 1.001, rel=0.02)
    assert answers["0 – 5"].down.interval.estimate == pytest.approx(
        answers["1 – 5"].down.interval.estimate, rel=0.1
    )


def test_a_small_network_is_exact_and_a_directed_one_has_both_orders():
    answers = AllPairs(model_from_document(RING)).complete().answers()
    assert (len(answers), {answer.method for answer in answers}) == (6, {"exact"})
    one_way = model_from_document(
        {"defaults": RING["defaults"], "links": RING["links"], "directed": True, "up_when": RING["up_when"]}
    )
    downs = {
        answer.service.id: answer.down.interval.estimate for answer in AllPairs(one_way).complete().answers()
    }
    assert (len(downs), downs["a – b"], downs["b – a"]) == (
        12,
        pytest.approx(1 / 101),
        pytest.approx(1 - (100 / 101) ** 3),
    )


def test_the_numbers_do_not_depend_on_the_threads():
    from engine.runs.cluster.connect import pool_for

    found = []
    for threads in (1, 3):
        with pool_for(None, threads) as pool:
            found.append(AllPairs(random_network(1)).complete(pool).answers())
    assert found[0] == found[1]


def test_it_refuses_a_model_without_a_network_and_one_too_large():
    with pytest.raises(InputError, match="no links"):
        AllPairs(model_from_document({"components": [{"id": "a", "mttf": 9, "mttr": 1}], "up_when": "a"}))
    with pytest.raises(InputError, match="limited to 200 nodes"):
        AllPairs(random_network(1, 201))


def test_many_listed_services_share_their_work_too_and_the_one_in_view_keeps_its_mttf():
    pairs = list(combinations(range(12), 2))[:55]
    services = [
        {"id": f"{b} to {a}", "up_when": {"connected": [f"n{b}", f"n{a}"]}, "target": "99.9999%"}
        for a, b in pairs
    ]
    model = random_network(1, services=services, service="5 to 0")
    work = Calculation(model, Settings(precision=0.02)).complete()
    answers = work.answers()
    assert (len(through_the_tree(answers)) > 45, "mttf" in work.answer_in_view().figures) == (True, True)
    check_against(answers, lambda s: {m: solve(model.for_service(s), m).value for m in MEASURES}, 0.02)
    truths = [solve(model.for_service(service)).value <= 1e-6 for service in model.services[1:]]
    assert [answer.verdict == "meets" for answer in answers[1:]] == truths


def test_pairs_with_ducts_share_their_work_and_agree_with_their_product_form():
    model = with_ducts(random_network(1), 3, seed=1)
    answers = AllPairs(model, Settings(precision=0.03)).complete().answers()
    assert len(through_the_tree(answers)) > len(answers) / 2
    check_against(answers, lambda s: {m: solve(model.for_service(s), m).value for m in MEASURES}, 0.03)


def test_the_groups_that_count_as_down_in_many_states_at_once():
    for seed in range(40):
        model, rng = random_model(seed, depends=True, most_units=11), np.random.default_rng(seed)
        failed = rng.binomial([group.count for group in model.groups], 0.3, (20, len(model.groups)))
        parts = [at for at, group in enumerate(model.groups) if group.kind != "component"]
        for state, down in zip(failed.tolist(), Network(model).down(failed), strict=True):
            counted = counted_down(model, state)
            assert [down[at] for at in parts] == [counted[at] > model.groups[at].spare for at in parts]


def test_where_the_law_depends_on_the_pair_each_is_worked_out_alone():
    model = replace(random_network(7, 11, 0, load=0.1), fails_while_down=False)
    answers = AllPairs(model).complete().answers()
    assert len(answers) == 55
    check_against(answers[::9], lambda s: {"unavailability": solve(model.for_service(s)).value}, 0.1)
