"""Studies of models with dependencies and repair logistics, against the exact solver.

Each variant is also made by editing the document by hand, so that the studies' own way is not its own check.
"""

from copy import deepcopy

import pytest

from engine import InputError, Settings, solve
from engine.analysis.studies.cheapest import CheapestDesign
from engine.analysis.studies.designs import Designs, differences
from engine.analysis.studies.parameters import QUANTITIES, sweepable
from engine.analysis.studies.request import Multipliers, range_for
from engine.analysis.studies.resources import UNLIMITED, pool_named, stock_named
from engine.analysis.studies.sizing import SizeSearch, Sizing
from engine.analysis.studies.sizing_findings import sizing_findings
from engine.analysis.studies.sweep import Sweep
from engine.analysis.studies.sweep_findings import sweep_findings
from engine.analysis.studies.upgrades import Upgrades, likeliest_candidates
from engine.analysis.studies.variants import at_rarity, in_time_unit, with_multiplier
from engine.model.document import model_from_document
from tests.analysis.studies.test_cheapest import brute_force, clear_targets
from tests.saved_studies import SHELF
from tests.systems import MOST_ERRORS, errors_from

ASKED = Settings(precision=0.02)
SITE = {
    "components": [
        {"id": "grid", "failure_rate": 0.02, "repair_rate": 0.5, "pool": "utility"},
        {
            "id": "gens",
            **{"count": 2, "active": 1, "failure_rate": 0.04, "repair_rate": 0.5, "repair_delay": 2},
            **{"standby_for": "grid", "start_failure": 0.1},
        },
        {
            "id": "fans",
            **{"count": 2, "failure_rate": 0.01, "repair_rate": 1, "beta": 0.05, "stock": "shelf"},
            "rate_factors": [{"while_down": "grid", "factor": 8}],
        },
    ],
    "common_causes": [{"id": "surge", "failure_rate": 0.004, "strikes": ["fans"], "probability": 0.4}],
    "repair": {"crews": 1, "start_at": 2, "pools": [{"id": "utility", "crews": 1}]},
    "stocks": [{"id": "shelf", "size": 1, "lead_time": 6}],
    "up_when": {"all": [{"any": ["grid", "gens"]}, "fans"]},
}
PLACES = {
    "failure": [
        *(("components", at, "failure_rate") for at in range(3)),
        ("common_causes", 0, "failure_rate"),
    ],
    "repair": [("components", at, "repair_rate") for at in range(3)],
    "beta": [("components", 2, "beta")],
    "start_failure": [("components", 1, "start_failure")],
    "rate_factor": [("components", 2, "rate_factors", 0, "factor")],
    "repair_delay": [("components", 1, "repair_delay")],
    "shock": [("common_causes", 0, "failure_rate")],
    "strike": [("common_causes", 0, "probability")],
    "lead_time": [("stocks", 0, "lead_time")],
    "start_at": [("repair", "start_at")],
}


def edited(document, places, change):
    document = deepcopy(document)
    for *path, key in places:
        entry = document
        for step in path:
            entry = entry[step]
        entry[key] = change(entry.get(key))
    return model_from_document(document)


def near(interval, model, measure="unavailability"):
    return abs(errors_from(interval, solve(model, measure).value)) < MOST_ERRORS


def shelf_of(size):
    if size == UNLIMITED:
        return edited(SHELF | {"stocks": []}, [("components", 0, "stock")], lambda _: "none")
    return edited(SHELF, [("stocks", 0, "size")], lambda _: size)


def stock_sized(model, target):
    return SizeSearch(model, ASKED, target, stock_named(model, None)).complete()


@pytest.mark.parametrize(("today", "fewest"), [(1, 3), (0, 2), (12, 1), (2, 0)])
def test_the_smallest_stock_is_found_from_any_start(today, fewest):
    study = stock_sized(shelf_of(today), 1.2 * solve(shelf_of(fewest)).value)
    assert study.sizing() == Sizing(fewest - 1, fewest)
    assert all(near(run.interval, shelf_of(size)) for size, run in study.best().items())
    answer = sizing_findings(study).answer
    assert (answer.figure.split()[0], answer.warning) == (str(fewest), "")


def test_where_no_stock_will_do_the_answer_gives_the_floor():
    study = stock_sized(shelf_of(1), 0.8 * solve(shelf_of(UNLIMITED)).value)
    answer = sizing_findings(study).answer
    assert str(answer).startswith("No number of parts in shelf meets")
    assert answer.beside[-1][0] == "Unlimited parts"
    assert answer.beside[-1][1] in answer.detail


def test_a_stock_that_does_harm_is_said_to():
    """A lamp with no part cannot take the only crew from the pump."""
    lamps = {"id": "lamps", "count": 2, "failure_rate": 0.2, "repair_rate": 0.2, "stock": "shelf"}
    model = model_from_document(
        {
            "components": [{"id": "pump", "failure_rate": 0.01, "repair_rate": 1}, lamps],
            "repair": {"crews": 1},
            "stocks": [{"id": "shelf", "size": 1, "lead_time": 50}],
            "up_when": "pump",
        }
    )
    assert "More is not always better here" in sizing_findings(stock_sized(model, 1e-3)).answer.warning


DEPOTS = {
    "defaults": {"count": 4, "need": 2, "repair_rate": 1},
    "components": [{"id": "north", "failure_rate": 0.05, "pool": "N"}, {"id": "south", "failure_rate": 0.02}],
    "repair": {"crews": 1, "pools": [{"id": "N", "crews": 1}]},
    "up_when": {"all": ["north", "south"]},
}


@pytest.mark.parametrize(
    ("pool", "place"), [("N", ("repair", "pools", 0, "crews")), (None, ("repair", "crews"))]
)
def test_one_pool_is_sized_and_the_others_stay(pool, place):
    def with_crews(crews):
        return edited(DEPOTS, [place], lambda _: "unlimited" if crews == UNLIMITED else crews)

    model, target = with_crews(1), 1.1 * solve(with_crews(2)).value
    study = SizeSearch(model, ASKED, target, pool_named(model, pool)).complete()
    assert study.sizing().enough == (2 if pool else 1)
    assert max(set(study.best()) - {UNLIMITED}) == 4
    assert all(near(run.interval, with_crews(crews)) for crews, run in study.best().items())


@pytest.mark.parametrize("parameter", QUANTITIES)
def test_each_number_can_be_swept(parameter):
    model, steps = model_from_document(SITE), [1, 3] if parameter == "start_at" else [0.25, 2.5]
    study = Sweep(model, ASKED, steps, parameter).complete()
    assert parameter in sweepable(model)
    assert len(study.points()) == len(study.rows()) == len(sweep_findings(study).lines) == 3
    for point in study.points():
        by_hand = edited(
            SITE, PLACES[parameter], lambda old, at=point.step: old * at if study.multiplies else int(at)
        )
        assert near(point.outcome.interval, by_hand)


def test_rarity_and_all_failure_rates_take_the_common_causes_along_and_one_groups_rate_does_not():
    model = model_from_document(SITE)
    halved = edited(SITE, PLACES["failure"], lambda rate: rate / 2)
    assert at_rarity(model, 0.5) == with_multiplier(model, "failure", 0.5) == halved
    assert with_multiplier(model, "failure", 0.5, ["fans"]).common_causes == model.common_causes


@pytest.mark.parametrize(
    ("parameter", "owners", "words"),
    [
        ("strike", [], "above 100%; the multiplier can be at most 2.5"),
        ("beta", ["grid"], "'grid' has no beta factor"),
        ("lead_time", ["shelv"], "no stock 'shelv'.*'shelf'"),
        ("start_at", ["utilty"], "no pool 'utilty'.*'utility'"),
    ],
)
def test_a_sweep_with_no_meaning_is_refused(parameter, owners, words):
    with pytest.raises(InputError, match=words):
        Sweep(model_from_document(SITE), ASKED, [3], parameter, owners)


def test_a_range_starts_within_what_the_number_allows():
    model, usual = model_from_document(SITE), Multipliers(0.5, 4, 9)
    assert range_for(model, "strike", (), usual).last == 2.5
    assert range_for(model, "start_at", (), usual).whole_numbers() == [1, 2, 3, 4, 5]
    with pytest.raises(InputError, match="whole number"):
        usual.whole_numbers()


def test_a_design_in_days_is_the_same_in_hours():
    rates = [*PLACES["failure"], *PLACES["repair"]]
    in_hours = edited(SITE, rates, lambda rate: rate / 24)
    in_days = SITE | {"time_unit": "d"}
    same = in_time_unit(model_from_document(in_days), "h")
    assert list(differences(in_hours, same)) == ["repair delay of gens", "lead time of stock shelf"]
    assert (same.groups[1].repair_delay, same.stocks[0].lead_time) == (48, 144)
    assert solve(same).value == pytest.approx(solve(model_from_document(in_days)).value)


def test_what_a_design_changes_includes_its_logistics():
    places = [("stocks", 0, "size"), ("repair", "pools", 0, "crews"), ("repair", "start_at")]
    changed = edited(SITE | {"common_causes": []}, places, lambda old: old + 1)
    assert list(differences(model_from_document(SITE), changed)) == [
        "the call-out threshold from 2 to 3",
        "crews of pool utility",
        "size of stock shelf",
        "common cause surge removed",
    ]


def test_upgrades_of_a_coupled_model_have_their_true_gains():
    study = Upgrades(model_from_document(SITE), ASKED, ["gens", "fans"]).complete()
    for at, name in ((1, "gens"), (2, "fans")):
        assert near(study.best()[name].interval, edited(SITE, [("components", at, "count")], lambda _: 3))


def test_the_weather_is_not_offered_as_an_upgrade():
    assert likeliest_candidates(model_from_document(SITE | {"up_when": "fans"})) == ["fans", "gens"]


def test_with_parts_that_are_never_repaired_studies_take_the_mttf_and_refuse_the_long_run():
    pumps = {"id": "pumps", "count": 2, "failure_rate": 0.01, "repairable": False}
    document = {"components": [pumps], "up_when": "pumps"}
    model, mttf = model_from_document(document), Settings(measure="mttf", precision=0.02)
    (upgrade,) = Upgrades(model, mttf).complete().ranking()
    assert abs(errors_from(upgrade.ratio, (1 + 1 / 2 + 1 / 3) / (1 + 1 / 2))) < MOST_ERRORS
    with pytest.raises(InputError, match=r"design B cannot run: .* never are"):
        Designs(model_from_document(SITE), model, ASKED)
    with pytest.raises(InputError, match="no unit that can fail needs the crews"):
        SizeSearch(model, mttf, 100, pool_named(model, None))
    with pytest.raises(InputError, match="no repair rate"):
        Sweep(model, mttf, [2], "repair")


def test_the_cheapest_mix_of_units_crews_and_parts_is_that_of_brute_force():
    cards = {"id": "cards", "count": 3, "need": 2, "failure_rate": 0.01, "repair_rate": 0.5}
    document = {
        "components": [cards | {"stock": "shelf", "pool": "depot", "cost": 50}],
        "common_causes": [{"id": "surge", "failure_rate": 0.002, "strikes": ["cards"], "probability": 0.3}],
        "repair": {"pools": [{"id": "depot", "crews": 1, "cost": 35}]},
        "stocks": [{"id": "shelf", "size": 0, "lead_time": 10, "cost": 12}],
        "up_when": "cards",
    }
    designs = brute_force(document)
    steps = list(clear_targets(designs))[1::2]
    assert len(steps) >= 3
    for cost, target in steps:
        study = CheapestDesign(model_from_document(document), ASKED, target, most_extra=2).complete()
        assert (study.catalogue.cost(study.chosen()), study.proof().complete) == (cost, True)
