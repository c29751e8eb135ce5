"""Exports hold what they say they hold, and labels stay text."""

import csv
import io

import networkx as nx
import pytest

from engine.formats.export import graphml, left_out, links_csv
from engine.formats.model_file import document_from_text, document_to_text, model_from_text
from engine.formats.presets import preset, preset_document, preset_names
from engine.formats.text import decode
from engine.model.document import model_from_document

LABELS = [
    *("![x](http://127.0.0.1:9/x)", "<b>x</b>", "=1+1", "+1", "-1", "@SUM(A1)", "'=1+1", "'quoted", "a;=1+1"),
    *(
        'say "hi", twice',
        "# 5",
        "from",
        "None",
        "n/a",
        "007",
        "1e-05",
        "1.0",
        "no",
        "Köln 東京",
        "]]>&amp;",
        "Total",
    ),
]
HOSTILE = {
    "name": "=cmd|<i>",
    "time_unit": "d",
    "directed": True,
    "defaults": {"failure_rate": 1e-5, "repair_rate": 1.234},
    "nodes": [{"id": LABELS[0], "x": 1e-5, "y": -2.5}],
    "links": [
        {"id": tail, "from": tail, "to": head, "count": 3, "need": 2, "active": 2, "standby_factor": 0.1}
        for tail, head in zip(LABELS, LABELS[1:] + LABELS[:1], strict=True)
    ],
    "up_when": {"connected": "all"},
}


@pytest.mark.parametrize(("write", "name"), [(links_csv, "out.csv"), (graphml, "out.graphml")])
def test_an_export_imports_as_the_same_links(imported, write, name):
    before = model_from_document(HOSTILE)
    after = imported(write(before), name).model
    assert [node.id for node in after.nodes] == LABELS
    assert after.directed
    for old, new in zip(before.links, after.links, strict=True):
        assert (new.id, new.ends) == (old.id, old.ends)
        assert (new.count, new.need, new.active, new.standby_factor) == (3, 2, 2, 0.1)
        assert (new.failure_rate * 24, new.modes[0].repair_rate * 24) == pytest.approx(
            (1e-5, 1.234), rel=1e-12
        )


TYPED = {
    "defaults": {"mttf": 1000, "mttr": 2, "type": "=fibre"},
    "types": [{"id": "=fibre", "tested": 500, "failed": 2}, {"id": "007", "tested": 90, "failed": 0}],
    "nodes": [{"id": "b", "mttf": 100, "mttr": 1, "type": "007", "order": 2}],
    "links": [
        {"from": "a", "to": "b", "order": 0},
        {"from": "b", "to": "a", "type": "007", "order": 1.5},
        {"from": "b", "to": "c"},
    ],
    "up_when": {"connected": "all"},
}


@pytest.mark.parametrize(("write", "name"), [(links_csv, "out.csv"), (graphml, "out.graphml")])
def test_types_and_orders_come_back_and_test_results_are_said_to_be_left_out(imported, write, name):
    before = model_from_document(TYPED)
    after = imported(write(before), name).model
    kept = [("007", 2)] * (write is graphml) + [("=fibre", 0), ("007", 1.5), ("=fibre", 1)]
    assert [(group.type, group.order) for group in after.groups] == kept
    assert "the test results of types" in left_out(before, with_nodes=write is graphml)


DEPENDENT = {
    "time_unit": "d",
    "defaults": {"mttf": 900, "mttr": 2},
    "repair": {"pools": [{"id": "=North", "crews": 2}, {"id": "7"}]},
    "stocks": [{"id": "12", "size": 0, "lead_time": 14}],
    "links": [
        {"from": "a", "to": "b", "pool": "=North", "stock": "12", "depends_on": {"all": ["duct", "bridge"]}},
        {"from": "b", "to": "c", "pool": "7", "repair_delay": 0.5, "cost": 1200.5, "depends_on": "duct"},
        {"from": "c", "to": "a", "count": 3, "active": 2, "beta": 0.05, "start_failure": 0.01},
        {"from": "c", "to": "d", "count": 2, "repair_together": True, "stock": "12"},
        {"from": "d", "to": "a", "repairable": False},
    ],
    "components": [{"id": "duct"}, {"id": "bridge"}],
    "up_when": {"connected": "all"},
}


@pytest.mark.parametrize(("write", "name"), [(links_csv, "out.csv"), (graphml, "out.graphml")])
def test_dependencies_and_logistics_come_back_but_for_the_rates_of_shared_risks(imported, write, name):
    before = model_from_document(DEPENDENT | {"time_unit": "h"})
    assert [question.role for question in imported(write(before), name).questions] == [
        "risk_mttf",
        "risk_mttr",
    ]
    after = imported(write(before), name, shared={"risk_mttf": {"": "900"}, "risk_mttr": {"": "2"}}).model
    assert after.fingerprint == before.fingerprint
    assert [link.cost for link in after.links] == [None, 1200.5, None, None, None]
    lost = left_out(before, with_nodes=write is graphml)
    assert lost == ["the rule for being up", "the shared risks' own rates", "components"]


def test_delays_and_lead_times_are_exported_with_their_unit(imported):
    rates = {"risk_mttf": {"": "1 yr"}, "risk_mttr": {"": "1 d"}}
    after = imported(links_csv(model_from_document(DEPENDENT)), shared=rates).model
    assert (after.links[1].repair_delay, after.stocks[0].lead_time) == (12, 14 * 24)


def with_link(**keys):
    return {"links": [*DEPENDENT["links"], {"from": "a", "to": "c"} | keys]}


@pytest.mark.parametrize(
    ("change", "lost"),
    [
        (with_link(depends_on={"any": ["duct", "bridge"]}), "dependencies other than shared risks"),
        (with_link(depends_on="a-b"), "dependencies other than shared risks"),
        (with_link(standby_for="a-b"), "standby for other parts"),
        (with_link(rate_factors=[{"while_down": "a-b", "factor": 2}]), "rate factors"),
        ({"common_causes": [{"id": "flood", "mttf": 99, "strikes": ["a-b"]}]}, "common causes"),
        ({"fails_while_down": False}, "the stop to failures while the system is down"),
        ({"repair": DEPENDENT["repair"] | {"start_at": 2}}, "deferred repair"),
        (
            {"repair": {"pools": [{"id": "=North", "discipline": "shared"}, {"id": 7}]}},
            "the pools' disciplines",
        ),
        ({"stocks": [DEPENDENT["stocks"][0] | {"cost": 0}]}, "the costs of crews and spare parts"),
    ],
)
def test_what_no_column_can_say_is_named_as_lost_and_kept_by_the_model_file(change, lost):
    plain, document = model_from_document(DEPENDENT), DEPENDENT | change
    model = model_from_document(document)
    assert set(left_out(model, with_nodes=True)) - set(left_out(plain, with_nodes=True)) == {lost}
    assert document_from_text(document_to_text(document)) == document


def test_no_cell_of_a_table_is_a_formula():
    rows = list(csv.reader(io.StringIO(links_csv(model_from_document(HOSTILE)).decode("utf-8-sig"))))
    assert "'=1+1" in {row[1] for row in rows}
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "+", "-", "@"))]


def test_graphml_keeps_failing_nodes_and_opens_in_networkx(imported):
    plant = preset("plant-fcfs")
    after = imported(graphml(plant), "out.graphml", terminals=("well", "tank")).model
    assert after.groups == tuple(group for group in plant.groups if group.kind != "component")
    assert after.nodes == plant.nodes
    assert nx.parse_graphml(graphml(plant)).number_of_edges() == 3
    assert "components" in left_out(plant, with_nodes=True)
    assert "node failures" in set(left_out(plant, with_nodes=False)) - set(left_out(plant, with_nodes=True))


def test_a_model_file_loses_nothing():
    draft = {
        "name": "a: b\nc",
        "nodes": [{"id": "null"}, {"id": "true", "x": 1e22, "y": 0.1}],
        "links": [],
    }
    small = [preset_document(name) for name in preset_names() if "1000" not in name]
    for document in [HOSTILE, TYPED, draft, *small]:
        assert document_from_text(document_to_text(document)) == document


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode("utf-8-sig"),
        lambda text: f"```yaml\n{text}```".encode(),
        lambda text: text.replace("\nname: ", "\nname:\xa0").replace("\n  ", "\n\xa0\xa0").encode(),
        lambda text: text.replace("true", "TRUE").encode(),
    ],
    ids=["UTF-16", "mark and CR", "code fence", "no-break spaces", "capitals"],
)
def test_a_model_file_reads_the_same_however_it_was_saved(saved):
    text = document_to_text(preset_document("plant-fcfs"))
    assert model_from_text(decode(saved(text), "plant.yaml")) == preset("plant-fcfs")
