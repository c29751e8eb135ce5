"""The search for the cheapest design, against brute force with the exact solver and with closed forms."""

import math
from copy import deepcopy
from dataclasses import replace
from itertools import product

import pytest

from engine import InputError, Settings, solve
from engine.analysis.studies.catalogue import TODAY, Catalogue
from engine.analysis.studies.cheapest import CheapestDesign
from engine.analysis.studies.cheapest_findings import cheapest_findings
from engine.analysis.studies.resource_edits import enlarged, priced
from engine.analysis.studies.resources import Resource, holdings
from engine.model.document import model_from_document
from tests.systems import MOST_ERRORS, errors_from

ASKED = Settings(precision=0.02)
PLANT = {
    "defaults": {"count": 2, "repair_rate": 1},
    "components": [
        {"id": "a", "failure_rate": 0.01, "cost": 30},
        {"id": "b", "failure_rate": 0.03, "cost": 70},
    ],
    "repair": {"crews": 1, "cost": 25},
    "up_when": {"all": ["a", "b"]},
}
CREWS, A, B = Resource("crew", None), Resource("unit", "a"), Resource("unit", "b")


def brute_force(document, measure="unavailability", most=2):
    """The cost and the exact value of every design, each made by editing the document by hand."""

    def priced_entries(design):
        entries = [(each, "count") for each in design["components"]] + [(design["repair"], "crews")]
        entries += [(each, "crews") for each in design["repair"].get("pools", ())]
        entries += [(each, "size") for each in design.get("stocks", ())]
        return [(entry, key) for entry, key in entries if "cost" in entry]

    found = []
    for extras in product(range(most + 1), repeat=len(priced_entries(document))):
        design, cost = deepcopy(document), 0
        for (entry, key), extra in zip(priced_entries(design), extras, strict=True):
            entry[key] = (design.get("defaults", {}) | entry)[key] + extra
            cost += extra * entry["cost"]
        found.append((cost, solve(model_from_document(design), measure).value))
    return sorted(found)


def clear_targets(designs, sign=1):
    """For each step of the true frontier, its cost and a target that it meets with no design close by."""
    best = math.inf
    for cost, value in sorted(designs, key=lambda pair: (pair[0], sign * pair[1])):
        target = value * 1.06**sign
        if sign * target < best and all(abs(other / target - 1) > 0.03 for _, other in designs):
            yield cost, target
        best = min(best, sign * value)


def search(document, target, asked=ASKED, **limits):
    return CheapestDesign(model_from_document(document), asked, target, **limits).complete()


def test_cheaper_designs_come_once_each_in_order_of_cost():
    catalogue = Catalogue(model_from_document(priced(PLANT, {CREWS: 0.1, A: 0.2, B: 0.3})), 3)
    designs = list(catalogue.cheaper_than(math.inf))
    costs = list(map(catalogue.cost, designs))
    assert len(set(designs)) == len(designs) == 4**3
    assert costs == sorted((i + 2 * j + 3 * k) / 10 for i, j, k in product(range(4), repeat=3))
    assert len(list(catalogue.cheaper_than(0.3))) == 4


@pytest.mark.parametrize(("measure", "sign"), [("unavailability", 1), ("mttf", -1)])
def test_the_cheapest_design_is_that_of_brute_force(measure, sign):
    designs = brute_force(PLANT, measure)
    steps = list(clear_targets(designs, sign))[::2]
    assert len(steps) >= 3
    for cost, target in steps:
        study = search(PLANT, target, Settings(measure=measure, precision=0.02), most_extra=2)
        assert study.catalogue.cost(study.chosen()) == cost
        assert study.proof().complete
        assert study.proof().missing == sum(other < cost for other, _ in designs)


def test_a_target_out_of_reach_is_shown_to_be_so_within_the_limits():
    designs = brute_force(PLANT, most=1)
    study = search(PLANT, min(value for _, value in designs) / 2, most_extra=1)
    for run, (cost, value) in zip(study.by_cost(), designs, strict=True):
        assert study.catalogue.cost(run.key) == cost
        assert abs(errors_from(run.interval, value)) < MOST_ERRORS
    findings = cheapest_findings(study)
    assert str(findings.answer).startswith("No design within the limits meets")
    assert "at most: 1 crew; 1 unit in each of 2 groups" in findings.footnote


def test_a_design_on_the_target_is_neither_chosen_nor_ruled_out():
    study = search(PLANT, solve(model_from_document(enlarged(PLANT, {CREWS: 2}))).value, most_extra=2)
    proof, answer = study.proof(), cheapest_findings(study).answer
    assert [study.catalogue.amounts(design) for design in proof.undecided] == [{CREWS: 2}]
    assert [run.key for run in study.outcomes()].count(proof.undecided[0]) == 2
    assert "lowest cost found" in answer.words
    assert "Adding 1 crew, for 25, may meet the target" in answer.warning


def test_more_is_not_taken_to_be_better():
    """The fans hardly matter, but each one more keeps the only crew from the pumps."""
    document = PLANT | {
        "components": [
            {"id": "a", "failure_rate": 0.01, "cost": 50},
            {"id": "b", "count": 6, "failure_rate": 0.02, "repair_rate": 0.5, "cost": 1},
        ],
        "repair": {"crews": 1},
    }
    smaller, larger = (
        solve(model_from_document(enlarged(document, {A: 3, B: fans}))).value for fans in (6, 8)
    )
    assert larger > 1.3 * smaller
    study = search(document, 1.15 * smaller, most_extra=2)
    assert study.catalogue.amounts(study.chosen()) == {A: 3}
    assert study.proof().complete


def test_with_dozens_of_prices_it_comes_close_and_says_that_it_is_not_complete():
    rates = [1e-3 * 1.09**at for at in range(30)]
    prices = [10 + 37 * at % 50 for at in range(30)]
    names = [f"g{at}" for at in range(30)]
    components = [
        {"id": n, "failure_rate": r, "cost": p} for n, r, p in zip(names, rates, prices, strict=True)
    ]
    document = PLANT | {"components": components, "repair": {}, "up_when": {"all": names}}

    # The groups are independent, so −ln(availability) adds up, and a knapsack's recursion gives the optimum.
    def loss(rate, units):
        return -math.log1p(-((rate / (1 + rate)) ** units))

    least = {0: 0.0}
    for rate, price in zip(rates, prices, strict=True):
        options = [
            (cost + extra * price, lost + loss(rate, 2 + extra))
            for cost, lost in least.items()
            for extra in range(3)
        ]
        least = dict(sorted(options, reverse=True))
    allowed = least[0] / 4
    optimum = min(cost for cost, lost in least.items() if lost <= allowed)

    study = search(document, -math.expm1(-allowed), most_designs=80)
    amounts = study.catalogue.amounts(study.chosen())
    assert (
        sum(loss(r, amounts.get(Resource("unit", n), 2)) for n, r in zip(names, rates, strict=True))
        <= allowed
    )
    assert optimum <= study.catalogue.cost(study.chosen()) <= 1.1 * optimum
    assert len(study.best()) <= 80
    answer = cheapest_findings(study).answer
    assert answer.beside[-1][1] == "Not complete"
    assert "Over 2,000 cheaper designs were not run" in answer.warning


def test_a_search_that_is_cut_short_never_claims_to_be_complete():
    short = search(PLANT, 1e-12, most_designs=5)
    answer = cheapest_findings(short).answer
    assert (answer.figure, short.proof().not_run) == ("No design found", 4**3 - 5)
    assert "its limit of 5 designs" in answer.detail

    whole = search(PLANT, 1e-4, most_extra=2)
    progress, stopped = whole.progress(), CheapestDesign(whole.model, ASKED, 1e-4, 2)
    cheaper = whole.by_cost()[1].key
    outcomes = tuple(replace(run, result=None) if run.key == cheaper else run for run in progress.outcomes)
    stopped.restore(replace(progress, outcomes=outcomes, ending="stopped"))
    assert (whole.proof().complete, stopped.proof().complete) == (True, False)
    assert "1 cheaper design was not run" in cheapest_findings(stopped).answer.warning


def test_there_is_nothing_to_buy_if_today_will_do():
    study = search(priced(PLANT, {A: 0}), 0.1)
    assert study.chosen() == TODAY
    assert study.proof().complete


@pytest.mark.parametrize(
    ("prices", "limits", "words"),
    [
        ({A: None, B: None, CREWS: None}, {}, "nothing that can be added has a price"),
        ({}, {"most_extra": 0}, "1 to 100"),
        ({}, {"most_designs": 1}, "2 to 2,000"),
    ],
)
def test_a_search_that_cannot_be_run_is_refused(prices, limits, words):
    with pytest.raises(InputError, match=words):
        CheapestDesign(model_from_document(priced(PLANT, prices)), ASKED, 1e-5, **limits)


DEPOT = {
    "defaults": {"failure_rate": 0.01, "repair_rate": 1, "cost": 5, "count": 2, "active": 2},
    "nodes": [{"id": "x", "failure_rate": 0.001, "repair_rate": 1}],
    "links": [{"from": "x", "to": "y", "pool": 7}, {"from": "x", "to": "y", "count": 3, "stock": "shelf"}],
    "repair": {"crews": 1, "cost": 1, "pools": [{"id": 7, "crews": 1, "cost": 2}]},
    "stocks": [{"id": "shelf", "size": 0, "lead_time": 10, "cost": 3}],
    "up_when": {"connected": ["x", "y"]},
}


def test_a_design_is_written_into_the_document_as_it_was_run():
    before, catalogue = deepcopy(DEPOT), Catalogue(model_from_document(DEPOT), 2)
    written = model_from_document(enlarged(DEPOT, catalogue.amounts(catalogue.everything)))
    assert written.fingerprint == catalogue.model_of(catalogue.everything).fingerprint
    assert [(group.count, group.active) for group in written.links] == [(4, 4), (5, 2)]
    assert (written.crews, written.pools[0].crews, written.stocks[0].size) == (3, 3, 2)
    assert before == DEPOT


def test_a_price_is_set_or_taken_away_even_from_the_defaults():
    prices = {Resource("unit", "x-y"): None, Resource("unit", "x"): 2.5, Resource("crew", "7"): None}
    before, after = model_from_document(DEPOT), model_from_document(priced(DEPOT, prices))
    assert [held.price for held in holdings(after).values()] == [2.5, None, 5, 1, None, 3]
    assert after.fingerprint == before.fingerprint
