"""The chain solver on coupled models, against closed forms and generators that are written out by hand."""

import math

import numpy as np
import pytest
from scipy import linalg, stats

from engine.errors import InputError
from engine.exact.chain import solve_chain
from engine.exact.solve import exact
from engine.exact.space import StateSpace
from engine.exact.transitions import ALL_UP, Transitions
from engine.model.document import model_from_document
from tests.random_models import random_model

FAIL, REPAIR = 0.07, 1.3


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def part(name, **keys):
    repair = {} if keys.get("repairable") is False else {"repair_rate": REPAIR}
    return {"id": name, "failure_rate": FAIL, **repair, **keys}


def system(*parts, up_when=None, **top):
    up_when = up_when or {"any": [each["id"] for each in parts]}
    return model_from_document({"components": list(parts), "up_when": up_when, **top})


def assert_same_chain(model, moves, down):
    """`moves` has the rate from state to state, and starts with all-up."""
    names = list(dict.fromkeys(name for move in moves for name in move))
    rates = np.zeros((len(names), len(names)))
    for (source, target), rate in moves.items():
        rates[names.index(source), names.index(target)] = rate
    generator = rates - np.diag(rates.sum(axis=1))
    up = np.array([name not in down for name in names])
    within = generator[np.ix_(up, up)]
    assert solve_chain(model, "mttf").value == close(np.linalg.solve(-within, np.ones(up.sum()))[0])
    assert solve_chain(model, "unreliability", horizon=9).value == close(1 - linalg.expm(9 * within)[0].sum())
    collecting = np.block([[generator, ~up[:, None]], [np.zeros(len(names) + 1)]])
    share = linalg.expm(9 * collecting)[0, -1] / 9
    assert solve_chain(model, "interval-unavailability", horizon=9).value == close(share)
    if not model.never_repaired:
        law = linalg.null_space(generator.T)[:, 0]
        law /= law.sum()
        outages = law[up] @ rates[np.ix_(up, ~up)].sum(axis=1)
        assert exact(model, "unavailability").value == close(law[~up].sum())
        assert exact(model, "failure-frequency").value == close(outages)


def test_a_beta_factor_under_a_rate_factor():
    load = [{"while_down": {"at_least": 3, "of": ["a"]}, "factor": 4}]
    model = system(part("a", count=3, beta=0.1, rate_factors=load), repair={"crews": 1})
    moves = {(0, 1): 2.7 * FAIL, (0, 3): 0.1 * FAIL, (1, 2): 4 * 1.8 * FAIL, (1, 3): 0.4 * FAIL}
    assert_same_chain(model, moves | {(2, 3): 4 * FAIL} | {(n + 1, n): REPAIR for n in range(3)}, {3})


def test_a_spare_is_called_only_when_a_running_unit_fails():
    dud, idle = 0.2, 0.3 * FAIL
    model = system(part("a", count=3, active=1, standby_factor=0.3, start_failure=dud))
    moves = {
        (0, 1): FAIL * (1 - dud) + 2 * idle,
        (0, 2): FAIL * dud * (1 - dud),
        (0, 3): FAIL * dud**2,
        (1, 2): FAIL * (1 - dud) + idle,
        (1, 3): FAIL * dud,
        (2, 3): FAIL,
    }
    assert_same_chain(model, moves | {(n, n - 1): n * REPAIR for n in (1, 2, 3)}, {3})


def test_a_shock_that_takes_the_running_unit_calls_the_spare():
    shock, hit, dud = 0.05, 0.4, 0.2
    model = system(
        part("a", count=2, active=1, failure_rate=0, start_failure=dud),
        common_causes=[{"id": "surge", "failure_rate": shock, "strikes": ["a"], "probability": hit}],
    )
    one = shock * hit * (1 - hit)
    moves = {(0, 1): one * (2 - dud), (0, 2): shock * hit**2 + one * dud, (1, 2): shock * hit}
    assert_same_chain(model, moves | {(1, 0): REPAIR, (2, 1): 2 * REPAIR}, {2})


def test_a_generator_that_stands_by_for_the_utility():
    model = system(
        part("u"), part("g", failure_rate=0.5, standby_for="u", standby_factor=0.1, start_failure=0.2)
    )
    moves = {
        ("", "u"): FAIL * 0.8,
        ("", "ug"): FAIL * 0.2,
        ("", "g"): 0.05,
        ("u", "ug"): 0.5,
        ("g", "ug"): FAIL,
    }
    repairs = dict.fromkeys([("u", ""), ("g", ""), ("ug", "u"), ("ug", "g")], REPAIR)
    assert_same_chain(model, moves | repairs, {"ug"})


def test_a_stock_of_one_and_a_delay():
    """A state is the unit's stage and the number of parts on order."""
    wait, lead = 1 / 0.6, 1 / 11
    model = system(
        part("a", stock="shelf", repair_delay=0.6), stocks=[{"id": "shelf", "size": 1, "lead_time": 11}]
    )
    moves = {
        **dict.fromkeys([("up0", "delay0"), ("up1", "delay1")], FAIL),
        **dict.fromkeys([("delay0", "repair1"), ("delay1", "short2")], wait),
        **dict.fromkeys([("repair0", "up0"), ("repair1", "up1")], REPAIR),
        **dict.fromkeys([("up1", "up0"), ("delay1", "delay0"), ("repair1", "repair0")], lead),
        ("short2", "repair1"): 2 * lead,
    }
    assert_same_chain(model, moves, {"delay0", "delay1", "repair0", "repair1", "short2"})


@pytest.mark.parametrize(("need", "start_at"), [(1, 2), (2, 3), (2, 9)])
def test_idle_crews_set_out_at_their_number_or_in_an_outage(need, start_at):
    model = system(part("a", count=3, need=need), repair={"crews": 1, "start_at": start_at})
    failures = {(0, "idle"): 3 * FAIL, ("idle", 2): 2 * FAIL, (1, 2): 2 * FAIL, (2, 3): FAIL}
    assert_same_chain(model, failures | {(n + 1, n): REPAIR for n in range(3)}, {3} if need == 1 else {2, 3})


def test_one_job_mends_a_group_but_for_the_units_in_their_delay():
    """A state has a `d` for each unit in its delay, and an `r` for each in repair."""
    model = system(part("a", count=2, repair_together=True, repair_delay=2))
    moves = {("", "d"): 2 * FAIL, ("d", "dd"): FAIL, ("r", "dr"): FAIL}
    moves |= {("d", "r"): 0.5, ("dd", "dr"): 1.0, ("dr", "rr"): 0.5}
    moves |= dict.fromkeys([("r", ""), ("dr", "d"), ("rr", "")], REPAIR)
    assert_same_chain(model, moves, {"dd", "dr", "rr"})


def test_nothing_fails_and_no_shock_comes_in_an_outage():
    surge = [{"id": "surge", "failure_rate": 0.02, "strikes": ["a"]}]
    model = system(part("a", count=3, need=2), fails_while_down=False, common_causes=surge)
    moves = {(0, 1): 3 * FAIL, (1, 2): 2 * FAIL, (0, 3): 0.02, (1, 3): 0.02}
    assert_same_chain(model, moves | {(n, n - 1): n * REPAIR for n in (1, 2, 3)}, {2, 3})


def test_a_mission_goes_on_in_a_state_that_is_never_left():
    model = system(part("a", count=2, repairable=False))
    assert_same_chain(model, {(0, 1): 2 * FAIL, (1, 2): FAIL}, {2})
    exceeds = solve_chain(model, "downtime-exceeds", horizon=9, downtime=4).value
    assert exceeds == close(math.expm1(-FAIL * 5) ** 2)


def test_a_part_that_is_never_repaired_beside_stiff_ones_keeps_its_digits():
    """Once the sealed unit has gone, the pair's outage is 1e18 repairs away."""
    rate = 1e-9
    model = system(part("sealed", failure_rate=1e3, repairable=False), part("a", count=3, failure_rate=rate))
    to_one = 1 / (3 * rate)
    to_two = (1 + REPAIR * to_one) / (2 * rate)
    to_three = (1 + 2 * REPAIR * to_two) / rate
    assert solve_chain(model, "mttf").value == close(to_one + to_two + to_three)


def test_more_states_than_can_be_eliminated_at_once():
    """The sealed units are long gone before the outage of the others, which they do not touch."""
    sealed = [part(name, count=9, failure_rate=1, repairable=False) for name in "xyz"]
    serviced = part("a", count=6, failure_rate=1e-3)
    found = solve_chain(system(*sealed, serviced), "mttf")
    assert found.states > 6000
    assert found.value == close(solve_chain(system(serviced), "mttf").value)


def test_a_slow_stock_of_nothing_is_a_longer_repair():
    """With unlimited crews a unit's share of downtime depends only on the mean of its time down."""
    shelf = [{"id": "shelf", "size": 0, "lead_time": 1e5}]
    model = system(part("a", count=4, failure_rate=1e-12, stock="shelf", repair_delay=1e-3), stocks=shelf)
    odds = 1e-12 * (1e-3 + 1e5 + 1 / REPAIR)
    assert exact(model).value == close((odds / (1 + odds)) ** 4)


def test_a_large_fleet_that_is_hardly_ever_all_up():
    """With a stock of nothing the units are independent, which gives the value."""
    shelf = [{"id": "shelf", "size": 0, "lead_time": 400}]
    model = system(part("a", count=120, need=70, failure_rate=1e-3, stock="shelf"), stocks=shelf)
    odds = 1e-3 * (400 + 1 / REPAIR)
    found = exact(model)
    assert found.states > 6000
    assert found.value == close(stats.binom.sf(50, 120, odds / (1 + odds)))


def test_pools_are_independent_of_each_other():
    pools = [{"id": "north", "crews": 1}, {"id": "south", "crews": 1, "discipline": "shared"}]
    parts = [part(name, count=2, pool=name) for name in ("north", "south")]
    weights = np.array([1, 2 * FAIL / REPAIR, 2 * (FAIL / REPAIR) ** 2])
    assert exact(system(*parts, repair={"pools": pools})).value == close((weights[2] / weights.sum()) ** 2)


def test_shortfall_counts_a_duct_and_a_beta_factor():
    link = part("lines", count=2, beta=0.25, depends_on="duct", capacity=3) | {"from": "s", "to": "t"}
    model = system(part("duct"), links=[link], up_when={"flow": {"from": "s", "to": "t", "at_least": 5}})
    one = 1.75 * FAIL / REPAIR
    both = (0.25 * FAIL + one * FAIL) / (2 * REPAIR)
    duct = FAIL / (FAIL + REPAIR)
    assert exact(model, "shortfall").value == close(
        5 * duct + (1 - duct) * (2 * one + 5 * both) / (1 + one + both)
    )


def first_instants(model):
    """For each state that follows all-up, the ids of its jobs and then of its queue, with the rate."""
    found = {}
    for state, rate in Transitions(model).failures(ALL_UP, [0] * len(model.groups)):
        order = "".join(model.groups[at].id for at in state.groups)
        found[order] = found.get(order, 0) + rate
    return found


def test_victims_queue_first_and_then_the_spares_that_do_not_start_in_the_models_order():
    def spare(name, of):
        return part(name, failure_rate=0, standby_for=of, start_failure=1)

    cause = part("u", propagates=[{"to": "w", "probability": 1}, {"to": "v", "probability": 1}])
    victims = [part(name, failure_rate=0) for name in "vw"]
    model = system(spare("a", "b"), spare("b", "u"), spare("c", "u"), cause, *victims, repair={"crews": 1})
    assert first_instants(model) == {"uwvbca": close(FAIL)}


def test_a_victim_is_a_running_unit_while_there_is_one():
    victim = part("v", count=3, active=1, failure_rate=0, start_failure=0.2)
    cause = part("u", propagates=[{"to": "v", "probability": 1}] * 2)
    found = first_instants(system(cause, victim, repair={"crews": 1}))
    assert found == {"uvv": close(0.8 * FAIL), "uvvv": close(0.2 * FAIL)}


@pytest.mark.parametrize(("start_at", "orders"), [(1, {"ba": 1}), (2, {"ab": 0.5, "ba": 0.5})])
def test_a_free_crew_takes_the_first_victim_and_an_idle_one_chooses(start_at, orders):
    model = system(
        *(part(name, failure_rate=0) for name in "ab"),
        common_causes=[{"id": "surge", "failure_rate": 1, "strikes": ["b", "a"]}],
        repair={"crews": 1, "discipline": "random-unit", "start_at": start_at},
    )
    assert first_instants(model) == orders


def test_a_group_that_is_repaired_together_holds_one_ticket():
    parts = [part(name, failure_rate=0) for name in "ab"] + [part("c", count=3, repair_together=True)]
    model = system(
        *parts,
        common_causes=[{"id": "surge", "failure_rate": 1, "strikes": ["a", "b", "c"]}],
        repair={"crews": 1, "discipline": "random-unit"},
    )
    chain = Transitions(model)
    (struck,) = (state for state, _ in chain.failures(ALL_UP, [0, 0, 0]) if len(state.groups) == 5)
    assert {state.jobs: rate for state, rate in chain.repairs(struck)} == {
        ((1, 0),): REPAIR / 2,
        ((2, 0),): REPAIR / 2,
    }


@pytest.mark.parametrize("seed", range(30))
def test_the_rates_of_a_states_failures_add_up_to_their_total(seed):
    model = random_model(seed, coupled=True, most_units=5)
    space, chain = StateSpace(model, until_down=False), Transitions(model)
    while not space.complete:
        space.deepen(10**5)
    for state in space.states():
        failed = chain.failed(state)
        assert all(down <= group.count for down, group in zip(failed, model.groups, strict=True))
        assert sum(rate for _, rate in chain.failures(state, failed)) == close(
            chain.total_failure_rate(failed)
        )


SLOW = {"failure_rate": 1e-4, "repair_rate": 0.125}
CARDS = part("a", count=6, need=4, stock="shelf", **SLOW)
STORMS = [
    part("a", count=3, rate_factors=[{"while_down": "calm", "factor": 200}], **SLOW),
    part("calm", failure_rate=1 / 2000, repair_rate=1 / 5, pool="sky"),
]


# From a solver written apart from this one.
@pytest.mark.parametrize(
    ("parts", "top", "unavailability", "mttf"),
    [
        ([part("a", count=3, beta=0.002, **SLOW)], {"repair": {"crews": 1}}, 1.604323181e-06, 4990506.021),
        (STORMS, {"repair": {"crews": 1, "pools": [{"id": "sky"}]}}, 6.94609674e-06, 1180097.919),
        ([CARDS], {"stocks": [{"id": "shelf", "size": 1, "lead_time": 720}]}, 0.0005689863696, 372327.4537),
        (
            [part("a", count=10, need=5, **SLOW)],
            {"repair": {"crews": 1, "start_at": 2}},
            2.614889032e-12,
            3.081553002e12,
        ),
        (
            [part("a", count=6, need=3, repair_together=True, **SLOW)],
            {"repair": {"crews": 1}},
            1.453518381e-10,
            5.503886367e10,
        ),
    ],
    ids=["beta", "storms", "stock", "deferred", "together"],
)
def test_reference_values(parts, top, unavailability, mttf):
    model = system(*parts, up_when="a", **top)
    assert exact(model).value == close(unavailability, 1e-8)
    assert exact(model, "mttf").value == close(mttf, 1e-8)


RESTS = [{"while_down": {"at_least": 2, "of": ["a"]}, "factor": 0}]


@pytest.mark.parametrize(
    ("model", "measure", "words"),
    [
        (system(part("a", count=2, rate_factors=RESTS)), "mttf", "cannot go down"),
        (system(part("a", count=2, rate_factors=RESTS)), "mean-down-time", "cannot go down"),
        (system(part("a", standby_for="a")), "unavailability", "nothing fails while every unit works"),
        (system(part("a", count=2, rate_factors=RESTS, repairable=False)), "mttf", "units of 'a' down"),
        (system(part("a", count=2, rate_factors=RESTS), repair={"start_at": 2}), "gamma", "stay up for ever"),
        (system(part("a", repairable=False)), "unavailability", "never are"),
    ],
)
def test_a_measure_with_no_value_is_refused(model, measure, words):
    with pytest.raises(InputError, match=words):
        solve_chain(model, measure)


def test_a_model_that_cannot_be_truncated_says_why():
    model = system(part("a", count=30, need=20, stock="s"), stocks=[{"id": "s", "size": 9, "lead_time": 5}])
    with pytest.raises(InputError, match="with stocks of spare parts no state can be left out"):
        solve_chain(model, max_states=200)


def test_a_shock_with_too_many_outcomes_is_refused():
    names = [f"p{at}" for at in range(40)]
    surge = [{"id": "surge", "mttf": 100, "strikes": names, "probability": 0.5}]
    with pytest.raises(InputError, match="one failure or shock can take units down in too many ways"):
        solve_chain(system(*map(part, names), common_causes=surge))
