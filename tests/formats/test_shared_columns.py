"""Columns for pools, stocks, shared risks and the other keys of dependencies and repair logistics."""

import json

import networkx as nx
import pytest

from engine.errors import InputError
from engine.formats.headings import guess_roles
from engine.model.conditions import AllOf, GroupUp
from engine.model.system import Pool, Stock

RISKS = {"risk_mttf": {"": "10 yr"}, "risk_mttr": {"": "12 h"}}
RATES = {"mttf": "1000 h", "mttr": "4 h"}
BOTH = AllOf((GroupUp("D1"), GroupUp("D2")))


def ring(headings, *cells):
    ends = ("a,b", "b,c", "c,a")
    return "\n".join([f"From,To,MTBF (h),MTTR (h),{headings}", *map("{},1000,4,{}".format, ends, cells)])


def asked(draft):
    return [(question.topic, question.role) for question in draft.questions]


@pytest.mark.parametrize(
    ("role", "headings"),
    [
        ("pool", ["Depot", "Crew pool", "pool_id", "Region", "Maintenance team", "Crew"]),
        ("stock", ["Spares", "Stock", "Spare part no.", "Spares pool"]),
        (
            "shared_risk",
            ["SRLG", "SRLGs", "srlg_ids", "Duct", "Shared-risk group", "Shared Risk Link Groups"],
        ),
        ("pool_crews", ["Crews", "No. of crews"]),
        ("stock_size", ["Stock level", "Spares on hand"]),
        ("lead_time", ["Lead time (wk)", "Spares lead time"]),
        ("beta", ["β", "Beta (%)", "CCF beta factor"]),
        (
            "start_failure",
            ["Start failure probability", "Fails to start (%)", "Probability of failure to start"],
        ),
        ("repair_delay", ["Repair delay (h)", "Mean logistic delay time", "MLDT"]),
        ("repairable", ["Repairable?"]),
        ("cost", ["Cost", "Unit price (EUR)"]),
        (None, ["Crew size", "Duct diameter", "Routing cost", "Delay (ms)"]),
    ],
)
def test_the_headings_that_people_use(role, headings):
    for heading in headings:
        assert guess_roles([heading]) == ({role: heading} if role else {})


def test_what_a_column_of_names_cannot_say_is_asked_for(imported):
    table = ring("Depot,Spares,SRLG", "North,cable,D1", "North,cable,D1; D2", "South,,")
    draft = imported(table)
    assert draft.model is None
    figures = ["pool_crews", "stock_size", "lead_time", "risk_mttf", "risk_mttr"]
    assert asked(draft) == [("shared", figure) for figure in figures]
    assert "no number of crews for 2 pools ('North' and 'South')" in draft.questions[0].text

    told = {"pool_crews": {"": "1", "South": "unlimited"}, "stock_size": {"": "0"}, "lead_time": {"": "1 wk"}}
    model = imported(table, shared=told | RISKS | {"risk_mttr": {"D1": "1 d", "D2": "6"}}).model
    assert model.pools == (Pool("North", 1), Pool("South", None))
    assert model.stocks == (Stock("cable", 0, 168),)
    assert [(g.pool, g.stock, g.depends_on) for g in model.links] == [
        ("North", "cable", GroupUp("D1")),
        ("North", "cable", BOTH),
        ("South", None, None),
    ]
    ducts = model.groups[3:]
    assert [(g.id, 1 / g.failure_rate, g.mean_repair_time) for g in ducts] == [
        ("D1", pytest.approx(87600), 24),
        ("D2", pytest.approx(87600), 6),
    ]


def test_the_links_default_rates_are_not_taken_for_a_duct(imported):
    draft = imported("From,To,Duct\na,b,D1\nb,c,D1", defaults=RATES)
    assert asked(draft) == [("shared", "risk_mttf"), ("shared", "risk_mttr")]


@pytest.mark.parametrize(
    "cell", ["D1;D2", '"D1, D2"', "D1 | D2", '"D1\nD2"', "\"['D1', 'D2']\"", "D1;D2;D1;"]
)
def test_a_cell_lists_several_shared_risks(imported, cell):
    assert imported(ring("SRLG", cell, "[]", "-"), shared=RISKS).model.links[0].depends_on == BOTH


def test_a_risk_that_is_a_number_or_has_the_name_of_a_link_gets_a_title(imported):
    model = imported(ring("SRLG", "101 102", "a-b", "Main St (east)"), shared=RISKS).model
    titles = ["Shared risk 101", "Shared risk 102", "Shared risk a-b", "Main St (east)"]
    assert [group.id for group in model.groups[3:]] == titles


def test_a_list_that_a_workbook_stored_as_one_number_is_asked_about(imported, workbook):
    rows = [["From", "To", "SRLG"], ["a", "b", 101], ["b", "c", 101.102]]
    draft = imported(workbook(Links=rows), "net.xlsx", defaults=RATES, shared=RISKS)
    assert asked(draft) == [("cell", "shared_risk")]


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("net.gml", lambda graph: "\n".join(nx.generate_gml(graph))),
        ("net.json", lambda graph: json.dumps(nx.node_link_data(graph, edges="links"))),
    ],
)
def test_lists_in_graph_files_and_risks_on_nodes(imported, name, write):
    graph = nx.Graph([("a", "b", {"srlg": ["D1", "D2"]}), ("b", "c", {"srlg": ["D1"]}), ("c", "a")])
    graph.nodes["c"]["srlg"] = "D2"
    model = imported(write(graph), name, defaults=RATES, shared=RISKS).model
    needs = {group.id: group.depends_on for group in model.groups if group.depends_on}
    assert needs == {"a-b": BOTH, "b-c": GroupUp("D1"), "c": GroupUp("D2")}
    assert model.groups[model.index["c"]].failure_rate == 0


def test_a_region_makes_pools_only_once_it_is_given_crews(imported):
    table = ring("Region", "North", "North", "")
    draft = imported(table)
    assert not draft.model.features
    assert "Did not make pools of crews of 'Region', since no number of crews was given." in draft.notes
    draft = imported(table, shared={"pool_crews": {"": "2"}})
    assert draft.model.pools == (Pool("North", 2),)
    assert any("no pool for 'c-a'" in note for note in draft.notes)


def test_an_equipment_list_with_its_own_figures(imported):
    draft = imported(
        "Equipment,Qty,Required,Active units,MTBF (h),MTTR (h),Depot,Crews,Spares,Lead time (wk),"
        "Beta (%),Fails to start,Repair delay,Repairable,Unit cost\n"
        'Pump,3,2,2,8000,24,Works,2,1,6,5,2%,30 min,yes,"$12,500.00"\n'
        "Fan,2,1,,9000,2,Works,,0,1,,0.1,0:00,Y,$300\n"
        "Vessel,1,1,,900000,,Works,,,,,,,no,\n"
    )
    pump, fan, vessel = draft.model.groups
    assert (pump.beta, pump.start_failure, pump.repair_delay, pump.cost) == (0.05, 0.02, 0.5, 12500)
    assert draft.model.stocks == (Stock("Pump", 1, 6 * 168), Stock("Fan", 0, 168))
    assert draft.model.pools == (Pool("Works", 2),)
    assert (fan.pool, vessel.pool, vessel.repairable) == ("Works", None, False)
    notes = " ".join(draft.notes)
    assert "never repaired: 'Vessel'" in notes
    assert "No unit of 'Fan' is on standby" in notes


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Spares", ["1", "2", "0"]),
        ("Crew", ["2", "2", "3"]),
        ("Crews", ["2", "2", "3"]),
        ("Duct", ["yes", "no", "yes"]),
        ("Lead time (d)", ["1", "2", "3"]),
        ("Beta,Eta (h)", ["0.8,900", "1.5,800", "1,700"]),
        ("Cost (EUR/km)", ["1", "2", "3"]),
    ],
)
def test_a_heading_that_means_something_else_is_named_as_unused(imported, headings, cells):
    draft = imported(ring(headings, *cells))
    assert not draft.model.features
    assert draft.model.links[0].cost is None
    assert any(note.startswith(f"Did not use '{headings.split(',')[0]}'") for note in draft.notes)


def test_the_only_text_in_a_list_names_its_rows(imported):
    model = imported("Spare part,MTBF (h),MTTR (h)\nSeal,900,2\nBearing,800,3").model
    assert ([group.id for group in model.groups], model.stocks) == (["Seal", "Bearing"], ())


def test_a_depot_can_still_be_the_end_of_a_link(imported):
    draft = imported("Depot,Serves\nLeeds,York\nYork,Hull\nHull,Leeds", defaults=RATES)
    assert [link.ends for link in draft.model.links] == [
        ("Leeds", "York"),
        ("York", "Hull"),
        ("Hull", "Leeds"),
    ]


@pytest.mark.parametrize(
    ("headings", "cells", "question", "words"),
    [
        ("Beta", ["0.1", "5", ""], ("cell", "beta"), "line 3, column 'Beta': 5 is too large"),
        ("Repair delay", ["1", "2", "3"], ("unit", "repair_delay"), "What unit"),
        ("Repairable", ["yes", "maybe", ""], ("cell", "repairable"), "'maybe' is neither yes nor no"),
        ("Repairable", ["yes", "no", ""], ("cell", "repairable"), "a repair time for 'b-c'"),
        ("Cost", ["$5", "6 EUR", ""], ("cell", "cost"), "is in EUR, and other costs are in $"),
        ("Depot,Crews", ["A,1", "A,2", "A,"], ("cell", "pool_crews"), "'A' has both 1 and 2"),
        (
            "Depot,Crews",
            ["A,1", ",2", "A,"],
            ("cell", "pool_crews"),
            "'b-c' has a number of crews, and no pool",
        ),
        ("Depot,Crews", ["A,0", "A,", "A,"], ("cell", "pool_crews"), "must be at least 1"),
    ],
)
def test_a_cell_that_cannot_be_right_is_asked_about(imported, headings, cells, question, words):
    draft = imported(ring(headings, *cells))
    assert asked(draft) == [question]
    assert words in draft.questions[0].text


@pytest.mark.parametrize(
    ("told", "words"),
    [
        ({"pool_crews": {"Nort": "1"}}, "there is no pool 'Nort'.*North"),
        ({"pool_crews": {"": "0"}}, "the number of crews of each pool: should be a whole number from 1"),
        ({"lead_time": {"": "1 wk"}}, "no column names a stock"),
        ({"risk_mttr": {"D1": "-4 h"}}, "the MTTR of 'D1': must be above zero"),
    ],
)
def test_a_wrong_answer_is_refused(imported, told, words):
    with pytest.raises(InputError, match=words):
        imported(ring("Depot,Duct", "North,D1", "North,", "South,"), shared=told)
