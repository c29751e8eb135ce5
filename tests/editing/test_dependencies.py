import math

import pytest

from engine.editing import dependencies, shared_edits, structure
from engine.editing.drafts import PartId, parts
from engine.editing.missing import draft_from_text, idle_components, is_draft, outline, still_missing
from engine.editing.paste import paste
from engine.editing.reference_cells import REFERENCE_KEYS, set_column
from engine.editing.scaling import change_time_unit, scale_rates
from engine.editing.shared_entries import SharedId, members, shared
from engine.editing.side_effects import side_effects
from engine.editing.simple_conditions import as_simple, rule_in_words, units_needed
from engine.editing.tables import EditorRow, apply_rows, cells, rows_of
from engine.editing.values import set_value
from engine.errors import InputError
from engine.formats.model_file import document_to_text
from engine.model.conditions import AllOf, AnyOf, AtLeast, GroupUp
from engine.model.document import model_from_document
from engine.model.status import holds
from engine.model.system import CommonCause, Pool, RateFactor, Stock
from tests.editing.dependent_drafts import DUCTS, SERVER_ROOM

UTILITY, GENERATORS, FANS, FEED = (PartId("components", n) for n in ("utility", "generators", "fans", "feed"))
EAST, WEST, RADIO = (PartId("links", name) for name in ("east", "west", "radio"))


def group(document, name):
    model = model_from_document(document)
    return model.groups[model.index[name]]


def advice(document):
    return [gap.advice for gap in still_missing(document)]


def with_rates(document, name):
    chosen = [PartId("components", name)]
    return set_value(set_value(document, chosen, "mtbf", "2000"), chosen, "mttr", "5")


def test_a_new_duct_takes_nothing_from_the_defaults_and_asks_for_its_rates():
    edited = dependencies.put_in_duct(DUCTS, [EAST, WEST], "duct")
    assert advice(edited) == ["Give 'duct' failure and repair rates."]
    assert outline(edited) is not None
    assert draft_from_text(document_to_text(edited), DUCTS) == edited
    with pytest.raises(InputError, match="duct"):
        model_from_document(edited)
    edited = with_rates(edited, "duct")
    duct = group(edited, "duct")
    assert (duct.count, duct.depends_on, duct.stock, duct.rate_factors, duct.cost) == (
        1,
        None,
        None,
        (),
        None,
    )
    assert group(edited, "east").depends_on == AllOf((GroupUp("feed"), GroupUp("duct")))
    assert vars(group(edited, "radio")) == vars(group(DUCTS, "radio"))
    assert idle_components(edited) == []


def test_links_join_and_leave_a_duct_and_keep_their_other_needs():
    edited = with_rates(dependencies.put_in_duct(DUCTS, [EAST], "duct"), "duct")
    assert dependencies.put_in_duct(edited, [EAST], "duct") == edited
    edited = dependencies.set_dependents(edited, "duct", ["radio"])
    assert dependencies.dependents(edited) == {"feed": ["east", "west", "radio"], "duct": ["radio"]}
    assert "depends_on" not in parts(edited)[EAST]
    with pytest.raises(InputError, match="cannot need itself"):
        dependencies.put_in_duct(edited, [FEED], "feed")


def test_a_duct_in_a_model_of_down_probabilities_asks_for_its_own():
    document = {"defaults": {"down_probability": 0.1}, "links": DUCTS["links"], "up_when": DUCTS["up_when"]}
    edited = dependencies.put_in_duct(document, [EAST], "duct")
    assert advice(edited) == ["Give 'duct' a down probability."]
    assert advice(set_value(edited, [PartId("components", "duct")], "down_probability", "1%")) == []


def test_clearing_a_condition_overrides_the_default_and_a_default_spares_what_it_names():
    assert group(dependencies.set_condition(DUCTS, [EAST], "depends_on", None), "east").depends_on is None
    edited = dependencies.set_condition(DUCTS, None, "standby_for", "radio")
    assert (group(edited, "east").standby_for, group(edited, "radio").standby_for) == (GroupUp("radio"), None)


@pytest.mark.parametrize("chosen", [[EAST], None])
def test_a_storm_takes_no_crew_and_does_not_hit_itself(chosen):
    edited = dependencies.add_storm(DUCTS, chosen)
    assert advice(edited) == ["Give 'calm weather' failure and repair rates."]
    assert dependencies.is_weather(edited, "calm weather")
    edited = with_rates(edited, "calm weather")
    calm = group(edited, "calm weather")
    assert (calm.count, calm.rate_factors, calm.stock, calm.depends_on) == (1, (), None, None)
    assert model_from_document(edited).pools == (Pool(calm.pool, None),)
    old = {"while_down": "calm weather", "factor": 1}
    edited = dependencies.replace_rate_factor(edited, chosen, old, old | {"factor": 200})
    factors = (RateFactor(GroupUp("feed"), 0), RateFactor(GroupUp("calm weather"), 200))
    assert group(edited, "east").rate_factors == factors
    without = structure.delete(edited, [PartId("components", "calm weather")])
    assert model_from_document(without).fingerprint == model_from_document(DUCTS).fingerprint


def test_load_sharing_keeps_the_total_failure_rate_down_to_the_last_unit():
    document = {"components": [{"id": "fans", "count": 4, "mtbf": 100, "mttr": 1}], "up_when": "fans"}
    for _ in range(3):
        document = dependencies.share_load(document, [FANS])
    model = model_from_document(document)
    (fans,) = model.groups
    for failed in range(4):
        factors = [each.factor for each in fans.rate_factors if not holds(each.while_down, model, [failed])]
        assert fans.rate_with(failed) * math.prod(factors) == pytest.approx(0.04)
    with pytest.raises(InputError, match="already"):
        dependencies.share_load(document, [FANS])
    with pytest.raises(InputError, match="two or more"):
        dependencies.share_load(SERVER_ROOM, [GENERATORS])


def test_a_part_that_is_never_repaired_loses_its_stock_and_a_repair_time_undoes_that():
    edited = dependencies.set_repairable(SERVER_ROOM, [FANS], False)
    assert advice(edited) == []
    assert [each.id for each in model_from_document(edited).never_repaired] == ["fans"]
    assert side_effects(SERVER_ROOM, edited) == ["Stock 'spare fans' is removed; it was for 'fans'."]
    with pytest.raises(InputError, match="never repaired takes no depot: 'fans'"):
        shared_edits.supply_from(edited, [FANS], "pool", "grid")
    assert advice(dependencies.set_repairable(edited, [FANS], True)) == ["Give 'fans' a repair rate or MTTR."]
    assert group(set_value(edited, [FANS], "mttr", "3"), "fans").mean_repair_time == 3


def test_new_depots_stocks_and_common_causes_ask_for_their_numbers():
    edited = shared_edits.supply_from(DUCTS, [EAST], "pool", "north")
    edited = shared_edits.supply_from(edited, [WEST], "stock", "cards")
    assert advice(edited) == [
        "Give depot 'north' a number of crews.",
        "Give stock 'cards' a size and a lead time.",
    ]
    assert still_missing(edited)[0].shared == SharedId("pool", "north")
    edited = shared_edits.set_causes(edited, ["east", "radio"], [], ["flood"])
    assert is_draft(edited)
    assert outline(edited) is not None
    for change in (
        ("pool", "north", "crews", "2"),
        ("pool", "north", "discipline", "shared"),
        ("pool", "north", "start_at", "3"),
        ("stock", "cards", "size", "0"),
        ("stock", "cards", "lead_time", "2 d"),
        ("common_cause", "flood", "probability", "50%"),
        ("common_cause", "flood", "mtbf", "0.25/h"),
    ):
        edited = shared_edits.set_shared_value(edited, *change)
    model = model_from_document(edited)
    assert (model.pools, model.stocks[1]) == ((Pool("north", 2, "shared", 3),), Stock("cards", 0, 48))
    assert model.common_causes == (CommonCause("flood", 0.25, ("east", "radio"), 0.5),)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (("pool", "grid", "crews", "0"), "whole number from 1"),
        (("stock", "spare fans", "size", "-1"), "at least 0"),
        (("stock", "spare fans", "lead_time", "2/wk"), "is a rate"),
        (("common_cause", "surge", "probability", "30"), "at most 1"),
    ],
)
def test_a_bad_number_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        shared_edits.set_shared_value(SERVER_ROOM, *change)


def test_an_entry_that_is_being_set_up_outlives_other_edits():
    edited = shared_edits.set_members(SERVER_ROOM, "pool", "grid", [])
    assert advice(edited) == ["Choose the parts of depot 'grid', or remove it."]
    edited = structure.delete(edited, [GENERATORS])
    assert group(shared_edits.set_members(edited, "pool", "grid", ["fans"]), "fans").pool == "grid"


def test_a_stock_in_the_defaults_is_renamed_and_deleted_for_all():
    renamed = shared_edits.rename_shared(DUCTS, "stock", "cable", "fibre")
    assert members(renamed, "stock") == {"fibre": ["east", "west", "radio"]}
    assert side_effects(DUCTS, renamed) == []
    assert model_from_document(shared_edits.delete_shared(renamed, "stock", "fibre")).stocks == ()
    with pytest.raises(InputError, match="cannot be a name"):
        shared_edits.rename_shared(DUCTS, "stock", "cable", "none")


def test_every_reference_follows_a_rename():
    once = structure.rename(SERVER_ROOM, UTILITY, "mains")
    assert side_effects(SERVER_ROOM, once) == ["The new name is also used by 'generators' and 'fans'."]
    edited = structure.rename(once, FANS, "blowers")
    assert group(edited, "generators").standby_for == GroupUp("mains")
    assert group(edited, "blowers").depends_on == AnyOf((GroupUp("mains"), GroupUp("generators")))
    assert group(edited, "blowers").rate_factors[0].while_down == AtLeast(3, (GroupUp("blowers"),))
    assert model_from_document(edited).common_causes[0].strikes == ("blowers",)


def test_a_deletion_says_what_else_it_changed():
    edited = structure.delete(SERVER_ROOM, [UTILITY])
    assert side_effects(SERVER_ROOM, edited) == [
        "'generators' no longer stands by for 'utility'.",
        "'fans' no longer needs 'utility'.",
        "Depot 'grid' is removed, as none of its parts is left.",
    ]
    assert group(edited, "generators").standby_for is None
    assert not shared(structure.delete(SERVER_ROOM, [FANS]), "common_cause")


def test_a_part_whose_duct_is_deleted_does_not_fall_back_on_the_default():
    edited = with_rates(dependencies.with_hazards(DUCTS, ["duct"]), "duct")
    edited = dependencies.set_condition(edited, [EAST], "depends_on", "duct")
    assert group(structure.delete(edited, [PartId("components", "duct")]), "east").depends_on is None


def test_a_twin_shares_its_own_load_and_the_originals_risks():
    name = structure.copy_name(SERVER_ROOM, FANS)
    edited = structure.duplicate(SERVER_ROOM, FANS, name)
    twin = group(edited, "fans 2")
    assert (twin.stock, twin.depends_on) == ("spare fans", group(edited, "fans").depends_on)
    assert twin.rate_factors[0].while_down == AtLeast(3, (GroupUp("fans 2"),))
    assert members(edited, "common_cause") == {"surge": ["fans", "fans 2"]}
    assert structure.copy_name(edited, PartId("components", name)) == "fans 3"


def test_scaling_and_a_new_unit_of_time_know_the_new_keys():
    scaled = model_from_document(scale_rates(SERVER_ROOM, failure=2, repair=4))
    assert (scaled.common_causes[0].failure_rate, scaled.stocks[0].lead_time) == (2e-5, 336)
    assert scaled.groups[1].repair_delay == 3
    in_days = model_from_document(change_time_unit(SERVER_ROOM, "d"))
    found = (
        in_days.common_causes[0].failure_rate,
        in_days.stocks[0].lead_time,
        in_days.groups[1].repair_delay,
    )
    assert found == pytest.approx((24e-5, 14, 0.125))


def test_pasted_names_add_what_is_not_known_yet():
    copied = "From\tTo\tDepot\tStock\tShared risk\nA\tC\tnorth\tnone\tduct; feed\nC\tB\tnorth\t\tduct"
    edited = paste(DUCTS, "links", copied).document
    assert advice(edited) == [
        "Give 'duct' failure and repair rates.",
        "Give depot 'north' a number of crews.",
    ]
    assert cells(edited, "links", rows_of(edited, "links"), REFERENCE_KEYS)[2:] == [
        {"pool": "", "stock": "cable", "depends_on": "feed"},
        {"pool": "north", "stock": "", "depends_on": "duct, feed"},
        {"pool": "north", "stock": "cable", "depends_on": "duct"},
    ]


def test_a_row_may_name_a_component_that_a_later_row_adds():
    copied = "Name\tMTBF\tMTTR\tShared risk\nrack\t9\t1\tpdu\npdu\t7\t1\t"
    assert group(paste(SERVER_ROOM, "components", copied).document, "pdu").failure_rate == 1 / 7


def test_a_cell_shows_a_rule_that_it_cannot_hold_and_keeps_it():
    rows = [EditorRow("utility"), EditorRow("generators", {"depends_on": "generators"}), EditorRow("fans")]
    assert cells(SERVER_ROOM, "components", rows, ["depends_on"])[2] == {
        "depends_on": "'utility' is up or 'generators' is up"
    }
    edited, faults = apply_rows(
        SERVER_ROOM, "components", [*rows[:2], EditorRow("fans", {"depends_on": "x"})]
    )
    assert edited == SERVER_ROOM
    assert [(fault.row, fault.key) for fault in faults] == [(2, "depends_on"), (3, "depends_on")]


def test_a_depot_outlives_the_paste_that_replaces_its_only_part():
    copied = "Name\tMTBF\tMTTR\tDepot\nmains\t9\t1\tgrid"
    edited = paste(SERVER_ROOM, "components", copied, replace=True).document
    assert shared(edited, "pool") == shared(SERVER_ROOM, "pool")


def test_a_whole_column_can_name_one_of_its_own_rows():
    edited = set_column(SERVER_ROOM, [UTILITY, GENERATORS], "depends_on", "utility")
    assert dependencies.dependents(edited) == {"utility": ["generators"]}


@pytest.mark.parametrize(
    "rule", [None, "a", {"all": ["a", "b"]}, {"any": ["a", "b"]}, {"at_least": 2, "of": ["a"]}]
)
def test_the_short_form_gives_back_what_it_was_given(rule):
    assert as_simple(rule).rule == rule


def test_any_other_condition_is_put_in_words():
    rule = {"any": ["a", {"all": [{"connected": ["s", "t"]}, {"at_least": 2, "of": ["b", "c"]}]}]}
    assert as_simple(rule) is None
    words = "'a' is up or (('s' and 't' are connected) and (at least 2 work among 'b' and 'c'))"
    assert rule_in_words(rule) == words
    with pytest.raises(InputError, match="from 1 to 3"):
        units_needed("4", 3)


def test_a_paste_knows_the_importers_headings():
    copied = (
        "Name\tSRLG\tRepair depot\tBeta (%)\tRepair delay (min)\tCost (EUR)\neast\tfeed\tnorth\t5\t30\t70"
    )
    pasted = paste(DUCTS, "links", copied)
    east = group(shared_edits.set_shared_value(pasted.document, "pool", "north", "crews", "1"), "east")
    assert (pasted.ignored, east.pool, east.beta, east.repair_delay, east.cost) == (
        (),
        "north",
        0.05,
        0.5,
        70,
    )
