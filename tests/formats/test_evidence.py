"""A guess that changes the system needs evidence, and no data is dropped in silence."""

import json

import pytest

from engine.errors import InputError
from engine.formats.network import UndecidedError

RATES = {"mttf": "1 yr", "mttr": "4 h"}
PATH = [("a", "b"), ("b", "c")]


def ends(draft):
    return [(link.tail, link.head) for link in draft.wiring.links]


@pytest.mark.parametrize(
    "text",
    [
        "Local Device,Local Port,Remote Port,Remote Device\na,e1,e2,b\nb,e2,e1,c",
        "Kast,Port,Port 2,Buur\na,e1,e2,b\nb,e2,e1,c",
        "name,bus0,bus1\nL1,a,b\nL2,b,c",
        "Poles,Phases,Van,Naar\n1,3,a,b\n3,2,b,c",
        ",Van,Naar\nL1,a,b\nL2,b,c",
        "L1,a,b\nL2,b,c",
    ],
)
def test_the_ends_are_found(imported, text):
    assert ends(imported(text)) == PATH


@pytest.mark.parametrize(
    "text",
    [
        "Ding,Aantal,Nodig\nPomp,3,2\nUPS,2,1\nPLC,4,3",
        "Pump,3,2,8000\nUPS,2,1,5000\nPLC,1,1,900",
        "Van,Naar,Eigenaar,Beheer\na,b,x,y\nb,c,y,x",
        "Part,Maker\nPump,Acme\nFan,Bolt",
        "1,5,6\n2,6,1\n3,1,5",
        "Name,K1,K2,MTBF (h)\nx,1,2,900\ny,2,3,900",
    ],
)
def test_ends_with_no_evidence_are_asked_for(imported, text):
    assert [question.topic for question in imported(text).questions] == ["ends"]


def test_the_separator_is_the_one_that_gives_links(imported):
    assert ends(imported("a,N b,N 3\nb,N c,N 3")) == [("a,N", "b,N"), ("b,N", "c,N")]
    assert ends(imported("a N,b N\nb N,c N")) == [("a N", "b N"), ("b N", "c N")]
    with pytest.raises(UndecidedError, match="commas or spaces"):
        imported("a,N b,N\na,N c,N")
    assert ends(imported("a,N b,N\na,N c,N", separator="space")) == [("a,N", "b,N"), ("a,N", "c,N")]


def test_two_sheets_with_links_are_asked_about(imported, workbook):
    sections = [[None, "Van", "Naar"], ["S1", "a", "b"], ["S2", "b", "c"]]
    data = workbook(Empty=[], Sections=sections, Ties=[["From", "To"], ["c", "a"]])
    with pytest.raises(UndecidedError, match="'Sections' and 'Ties'"):
        imported(data, "net.xlsx")
    assert ends(imported(data, "net.xlsx", sheet="Sections")) == PATH
    with pytest.raises(InputError, match="'Empty' is empty"):
        imported(data, "net.xlsx", sheet="Empty")


@pytest.mark.parametrize(
    ("heading", "working", "out"),
    [
        ("in_service", "True", "False"),
        ("Status", "1", "0"),
        ("Status", "Active", "Planned"),
        ("Normally open", "no", "yes"),
    ],
)
def test_a_link_that_is_out_of_service_is_left_out(imported, heading, working, out):
    draft = imported(
        f"from,to,parallel,{heading}\na,b,1,{working}\nb,c,2,{working}\nc,a,1,{out}", defaults=RATES
    )
    assert [(link.ends, link.count) for link in draft.model.links] == [(PATH[0], 1), (PATH[1], 2)]
    assert any("out of service: line 4" in note for note in draft.notes)


def test_open_may_mean_either(imported):
    table = "from,to,State\na,b,Closed\nb,c,closed\nc,a,Open"
    assert [question.topic for question in imported(table, defaults=RATES).questions] == ["service"]
    assert ends(imported(table, out_of_service=("open",))) == PATH
    assert len(imported(table, columns={"in_service": None}, defaults=RATES).model.links) == 3
    assert len(imported("from,to,State\na,b,Ohio\nb,c,Utah", defaults=RATES).model.links) == 2


def failing_nodes(draft):
    return {group.id: group for group in draft.model.groups if group.kind == "node"}


def test_a_chosen_column_holds_for_nodes_too(imported):
    text = json.dumps(
        {"nodes": [{"id": "a", "p": 0.99}], "links": [{"source": "a", "target": "b", "p": 0.9}]}
    )
    assert failing_nodes(imported(text, columns={"up_probability": "p"}))["a"].down_probability == 0.01
    assert "Did not use the nodes' 'p'." in imported(text).notes


def test_what_failing_nodes_lack_is_asked_for(imported):
    text = json.dumps({"nodes": [{"id": "a", "Failure rate": 2}], "links": [["a", "b"]]})
    assert imported(text, defaults=RATES).questions[0].text == "What unit is 'Failure rate' in?"
    node = failing_nodes(imported(text, defaults=RATES, units={"failure_rate": "/yr"}))["a"]
    assert (node.failure_rate * 8760, node.mean_repair_time) == pytest.approx((2, 4))


def test_an_inner_graph_has_its_own_direction(imported):
    inner = '<node id="g"><graph edgedefault="directed"><edge source="a" target="b"/></graph></node>'
    text = f'<graphml><graph edgedefault="undirected">{inner}</graph></graphml>'
    assert imported(text, defaults=RATES).model.directed
    mixed = text.replace("</node>", '</node><edge source="b" target="c"/>')
    assert [question.topic for question in imported(mixed, defaults=RATES).questions] == ["direction"]
    assert ends(imported(mixed, directed=True)) == [*PATH, ("c", "b")]
    assert ends(imported(mixed, directed=False)) == PATH


@pytest.mark.parametrize(
    ("one", "other", "alike"),
    [
        ("Quay St", "Quay St.", True),
        ("SW1", "ＳＷ１", True),
        ("sw-01", "sw_1", True),
        ("Köln", "Koln", True),
        ("PoP", "\u0420o\u0420", True),
        ("1-12", "11-2", False),
        ("sw1", "sw10", False),
    ],
)
def test_names_that_look_alike_are_noted(imported, one, other, alike):
    for text in (f"from,to\nx,{one}\n{other},y", json.dumps([["x", one], [other, "y"]])):
        assert any(f"{one} / {other}" in note for note in imported(text).notes) == alike


def test_only_whole_entities_are_replaced(imported):
    text = 'graph [ node [ id 0 label "Fibre&microwave &amp; R&D; &#246;" ] edge [ source 0 target 1 ] ]'
    assert next(iter(imported(text).wiring.nodes)) == "Fibre&microwave & R&D; ö"
