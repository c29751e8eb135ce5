"""Whatever the user does, in whatever order, the editor is left with a draft that it can go on with."""

from contextlib import suppress
from copy import deepcopy
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.editing import dependencies, services, shared_edits, structure, values
from engine.editing.drafts import (
    SECTIONS,
    PartId,
    blank_document,
    groups,
    in_effect,
    names,
    parts,
    value_holders,
)
from engine.editing.missing import is_draft, outline, still_missing
from engine.editing.node_positions import positions
from engine.editing.reference_cells import REFERENCE_KEYS, set_column
from engine.editing.references import groups_named, setting
from engine.editing.rules import converted, named_groups, update_rule
from engine.editing.scaling import change_time_unit, scale_rates
from engine.editing.service_entries import conditions, in_view, listed_services, service_ids
from engine.editing.service_table import SERVICE_COLUMNS, apply_service_rows, service_rows
from engine.editing.shared_entries import NOUNS, members, shared
from engine.editing.side_effects import side_effects
from engine.editing.simple_conditions import SimpleCondition
from engine.editing.tables import EditorRow, apply_rows, columns, rows_of
from engine.editing.up_when import named_nodes, toggle_terminals
from engine.errors import InputError
from engine.formats.model_file import document_from_text, document_to_text
from engine.formats.presets import preset_document
from engine.model.document import model_from_document
from engine.model.groups import REPAIR_KEYS
from tests.editing.dependent_drafts import DUCTS, SERVER_ROOM

NAMES = [
    "a",
    "s",
    "1",
    "007",
    "true",
    "all",
    "a-b",
    "s-a",
    "power",
    "manifold",
    "=1+1",
    "<b>x</b>",
    " ",
    "a: b",
    "none",
    "duct",
    "fans",
]
TEXTS = ["", "0", "2", "0.5", "250 FIT", "4 h", "1/3", "-1", "never", "nan", "1e999", "1e-30", "5%"]
KEYS = ["failure_rate", "mtbf", "repair_rate", "mttr", "count", "need", "active", "down_probability"]
KEYS += ["beta", "start_failure", "repair_delay", "cost"]
SHARED_KEYS = {
    "pool": ["crews", "discipline", "start_at", "cost"],
    "stock": ["size", "lead_time", "cost"],
    "common_cause": ["mtbf", "probability"],
}
TARGETS = ["", "99.9%", "5 min per year", "four nines", "100%", "5"]
STARTS = [
    None,
    "bridge",
    "plant-fcfs",
    "bridge with services",
    "plant with only services",
    "server room",
    "ducts",
]


def starting_document(start):
    if start in ("server room", "ducts"):
        return deepcopy(DUCTS if start == "ducts" else SERVER_ROOM)
    if start == "bridge with services":
        listed = [
            {"id": "across", "up_when": {"connected": ["a", "b"]}, "target": "99%"},
            {"id": 1, "up_when": {"flow": {"from": "s", "to": "t", "at_least": 2}}},
        ]
        return preset_document("bridge") | {"target": "1 d", "services": listed, "service": 1}
    if start == "plant with only services":
        plant = preset_document("plant-fcfs")
        listed = [{"id": "water", "up_when": plant.pop("up_when")}, {"id": "light", "up_when": "power"}]
        return plant | {"services": listed}
    return preset_document(start) if start else blank_document()


def any_dependency_edit(document, pick):
    known, name, typed, kind = list(groups(document)), pick(NAMES), pick(TEXTS), pick(list(NOUNS))
    chosen = list(dict.fromkeys([pick(known), pick(known)]))
    ids, others = [part.id for part in chosen], list(dict.fromkeys([pick(known).id, pick(known).id]))
    anyone, entry = pick([chosen, chosen, None]), pick([*shared(document, kind), name])
    rule = pick([None, SimpleCondition(others, pick(["all", "any", "at_least"])).rule])
    causes = list(shared(document, "common_cause"))
    factors = in_effect(document, chosen[0].section, parts(document)[chosen[0]]).get("rate_factors") or [{}]
    edits = [
        lambda: dependencies.set_condition(document, anyone, pick(["depends_on", "standby_for"]), rule),
        lambda: dependencies.put_in_duct(document, chosen, name),
        lambda: dependencies.set_dependents(document, ids[0], others),
        lambda: dependencies.add_storm(document, anyone),
        lambda: dependencies.share_load(document, chosen),
        lambda: dependencies.replace_rate_factor(document, chosen, pick(factors), None),
        lambda: dependencies.set_repairable(document, anyone, pick([True, False])),
        lambda: dependencies.set_repair_together(document, anyone, pick([True, False])),
        lambda: shared_edits.supply_from(
            document, anyone, pick(["pool", "stock"]), pick([name, entry, None])
        ),
        lambda: shared_edits.repair_from_outside(document, anyone),
        lambda: shared_edits.set_causes(document, ids, causes[:1], pick([[], [name], causes])),
        lambda: shared_edits.add_shared(document, kind, name),
        lambda: shared_edits.rename_shared(document, kind, entry, name),
        lambda: shared_edits.delete_shared(document, kind, entry),
        lambda: shared_edits.set_members(document, kind, entry, pick([[], ids])),
        lambda: shared_edits.set_shared_value(document, kind, entry, pick(SHARED_KEYS[kind]), typed),
        lambda: set_column(document, chosen, pick(REFERENCE_KEYS), pick([name, "", "duct, feed"])),
    ]
    if chosen[0].section != "nodes":
        edits.append(lambda: structure.duplicate(document, chosen[0], name))
    return pick(edits)()


def any_edit(document, pick):
    if groups(document) and pick([True, False, False]):
        return any_dependency_edit(document, pick)
    section, name, key, typed = pick(SECTIONS), pick(NAMES), pick(KEYS), pick(TEXTS)
    nodes, known = names(document, "nodes"), list(parts(document))
    service = pick(service_ids(document))

    def type_in_table():
        rows = [*rows_of(document, section), EditorRow(None), EditorRow(None)]
        position = pick(range(len(rows)))
        cells = {pick(columns(section, "rates")): pick(NAMES + TEXTS) for _ in range(4)}
        rows[position] = EditorRow(rows[position].origin, cells)
        return apply_rows(document, section, rows)[0]

    def type_in_services():
        rows = [*service_rows(document), EditorRow(None)]
        position = pick(range(len(rows)))
        cells = {pick(SERVICE_COLUMNS): pick(NAMES + TEXTS + TARGETS)}
        if nodes:
            cells = {"from": pick(nodes), "to": pick(nodes)} | cells
        rows[position] = EditorRow(rows[position].origin, cells)
        return apply_service_rows(document, rows)[0]

    def change_rule():
        kind = pick(["connected", "all_connected", "flow", "at_least", "all", "any", "group"])
        return update_rule(document, (), lambda rule: converted(rule, kind, [p.id for p in groups(document)]))

    edits = [
        type_in_table,
        type_in_services,
        lambda: services.add_service(document, nodes[: pick([0, 2, 3])]),
        lambda: services.view_service(document, service),
        lambda: services.rename_service(document, service, pick([*NAMES, "up_when"])),
        lambda: services.delete_service(document, service),
        lambda: services.set_target(document, service, pick(TARGETS)),
        lambda: services.add_whole_system(document),
        lambda: structure.add_node(document, name, (len(nodes), 0)),
        lambda: structure.add_component(document, name),
        lambda: values.set_default(document, key, typed),
        lambda: scale_rates(document, failure=0.5, repair=3),
        lambda: change_time_unit(document, pick(["h", "yr"])),
    ]
    if known:
        edits += [
            lambda: structure.rename(document, pick(known), name),
            lambda: structure.delete(document, [pick(known)]),
            lambda: values.set_value(document, [pick(known)], key, typed),
            lambda: values.with_mode_added(document, [pick(known)], []),
        ]
    if nodes:
        edits += [
            lambda: structure.add_link(document, pick(nodes), pick(nodes), name),
            lambda: structure.make_infallible(document, [PartId("nodes", pick(nodes))]),
            lambda: toggle_terminals(document, [pick(nodes)]),
        ]
    return pick([*edits, change_rule] if groups(document) else edits)()


@pytest.mark.parametrize("start", STARTS)
def test_most_random_edits_change_the_draft(start):
    """The test below lets any edit be refused, and would show nothing if all of them were."""
    pick, changes = Random(1).choice, 0
    document = starting_document(start)
    for _ in range(100):
        with suppress(InputError):
            before, document = document, any_edit(document, pick)
            changes += document != before
    assert changes > 50


def assert_references_hold(document):
    ids = {part.id for part in groups(document)}
    for holder in value_holders(document):
        assert {name for _, name in groups_named(holder)} <= ids
        for kind in ("pool", "stock"):
            assert setting(holder, kind) in (None, *shared(document, kind))
    assert all(set(struck) <= ids for struck in members(document, "common_cause").values())


def assert_the_forms_show_the_model(document):
    model = model_from_document(document)
    assert outline(document) is not None
    for part, entry in groups(document).items():
        shown, group = in_effect(document, part.section, entry), model.groups[model.index[part.id]]
        assert (setting(shown, "pool"), setting(shown, "stock")) == (group.pool, group.stock)
        assert bool(setting(shown, "depends_on")) == bool(group.depends_on)
        assert shown.keys().isdisjoint(REPAIR_KEYS) == (not group.modes)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.sampled_from(STARTS), st.randoms(use_true_random=True))
def test_any_run_of_edits_leaves_a_draft(start, random):
    document = starting_document(start)
    for _ in range(12):
        given_document, before = document, deepcopy(document)
        with suppress(InputError):
            document = any_edit(document, random.choice)
        assert given_document == before
        assert is_draft(document)
        assert set(positions(document)) == set(names(document, "nodes"))
        for rule in conditions(document):
            assert set(named_nodes(rule)) <= set(names(document, "nodes"))
            assert set(named_groups(rule)) <= {part.id for part in groups(document)}
        assert_references_hold(document)
        assert all(sentence.endswith(".") for sentence in side_effects(before, document))
        assert "service" not in document or str(document["service"]) in listed_services(document)
        if not still_missing(document):
            assert model_from_document(document).service == in_view(document)
            assert_the_forms_show_the_model(document)
    assert document_from_text(document_to_text(document)) == document
