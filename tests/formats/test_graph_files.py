"""GraphML, GML, GEXF, node-link JSON and SNDlib, whole and damaged."""

import io
import json
import random
import zipfile
from contextlib import suppress

import networkx as nx
import pytest

from engine.errors import InputError
from engine.formats.model_file import model_from_text
from engine.formats.text import decode

RATES = {"mttf": "1 yr", "mttr": "4 h"}
GML = """# Parallel links with no multigraph key, and a label used twice
graph [ label "Coast &amp; hills"
  node [ id 0 label "Port" Longitude 0.0 Latitude 0.5 ]
  node [ id 1 label "Port" Longitude 0.0 Latitude 1.5 ]
  node [ id 2 label "Hill [top]" ]
  edge [ source 0 target 1 ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 2 failure_rate 1e-05 ]
  edge [ source 2 target 2 ]
]"""
YED = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns:y="http://www.yworks.com/xml/graphml">
  <key id="g" for="node" yfiles.type="nodegraphics"/>
  <key id="r" for="edge" attr.name="MTTR (h)"><default>6</default></key>
  <graph edgedefault="directed">
    <node id="n0" yfiles.foldertype="group"><graph>
      <node id="n0::n0"><data key="g"><y:ShapeNode><y:Geometry x="0" y="100" width="20" height="10"/>
        <y:NodeLabel> </y:NodeLabel><y:NodeLabel>Zürich
west</y:NodeLabel></y:ShapeNode></data></node>
      <node id="n0::n1"/>
      <edge id="n0::e0" source="n0::n0" target="n0::n1">
        <data key="e"><y:PolyLineEdge><y:Arrows source="none" target="none"/></y:PolyLineEdge></data></edge>
    </graph></node>
    <node id="n1"/>
    <edge id="e1" source="n1" target="n0::n1"><data key="r">2</data>
      <data key="e"><y:PolyLineEdge><y:Arrows source="none" target="none"/></y:PolyLineEdge></data></edge>
  </graph>
</graphml>"""
SNDLIB = """?SNDlib native format; type: network; version: 1.0
# network tiny
NODES (
  A ( 100.00 300.00 )
  B ( 200.00 50.00 )
  C ( 10.00 20.00 )
)
LINKS (
  L1 ( A B ) 40.00 0.00 0.00 0.00 ( 10.00 1.00 )
  L2 ( B C ) 0.00 0.00 0.00 0.00 ( )
)
DEMANDS (
  D1 ( A C ) 1 5.00 UNLIMITED
)
ADMISSIBLE_PATHS (
  D1 (
    P0 ( L1 L2 )
  )
)"""
SNDLIB_XML = """<network xmlns="http://sndlib.zib.de/network">
<networkStructure><nodes coordinatesType="pixel">
<node id="A"><coordinates><x>10.5</x><y>30</y></coordinates></node><node id="B"/><node id="C"/></nodes><links>
<link id="L1"><source>A</source><target>B</target>
<preInstalledModule><capacity>40</capacity></preInstalledModule></link>
<link id="L2"><source>B</source><target>C</target></link></links></networkStructure>
<demands><demand id="D1"><source>A</source><target>C</target></demand></demands></network>"""
WRITERS = {
    "net.graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "net.gexf": lambda graph: "\n".join(nx.generate_gexf(graph)),
    "net.gml": lambda graph: "\n".join(nx.generate_gml(graph)),
    "net.json": lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
    "net.edges": lambda graph: "\n".join(nx.generate_edgelist(graph)),
}


def triangle(kind=nx.MultiGraph):
    graph = kind()
    for number, pair in enumerate([("Köln", "b"), ("Köln", "b"), ("Köln", "c"), ("b", "c")], 1):
        graph.add_edge(*pair, failure_rate=number * 1e-5, mttr=1.234)
    return graph


@pytest.mark.parametrize("name", WRITERS)
def test_what_networkx_writes_is_read(imported, name):
    model = imported(WRITERS[name](triangle()), name).model
    assert [link.ends for link in model.links] == list(triangle().edges())
    assert [link.failure_rate for link in model.links] == pytest.approx([1e-5, 2e-5, 3e-5, 4e-5])
    assert [link.mean_repair_time for link in model.links] == pytest.approx([1.234] * 4)
    assert not model.directed


@pytest.mark.parametrize("name", list(WRITERS)[:4])
def test_direction_is_read_and_can_be_overruled(imported, name):
    text = WRITERS[name](triangle(nx.MultiDiGraph))
    assert imported(text, "no-extension").model.directed
    assert not imported(text, name, directed=False).model.directed


def test_gml_that_networkx_refuses(imported):
    model = imported(GML, "net.gml", cut_rate="2", defaults={"mttr": "4"}).model
    assert model.name == "Coast & hills"
    assert [node.id for node in model.nodes] == ["Port (0)", "Port (1)", "Hill [top]"]
    one_degree = 2 * 111.195 / 1000 / 8760
    assert [link.failure_rate for link in model.links] == pytest.approx(
        [one_degree, one_degree, 1e-5], rel=1e-5
    )


@pytest.mark.parametrize(
    "data",
    [
        YED.encode(),
        YED.encode("utf-16"),
        YED.replace("UTF-8", "UTF-16").encode(),
        YED.replace("UTF-8", "windows-1252").encode("cp1252"),
        b"\xef\xbb\xbf\r\n" + YED.replace("\n", "\r\n").encode(),
    ],
    ids=["plain", "UTF-16", "wrongly declared", "declared code page", "mark and blank line"],
)
def test_a_yed_drawing(imported, data):
    model = imported(data, "net.graphml", defaults={"mttf": "1 yr"}).model
    assert [node.id for node in model.nodes] == ["Zürich west", "n0::n1", "n1"]
    assert (model.nodes[0].x, model.nodes[0].y) == (10, -105)
    assert [link.mean_repair_time for link in model.links] == pytest.approx([6, 2])
    assert not model.directed


@pytest.mark.parametrize(
    "nodes",
    [[{"name": "a"}, {"name": "b"}, {"name": "c"}], [{"id": "a"}, {"id": "b"}, {"id": "c"}], list("abc")],
)
def test_json_links_that_count_along_the_nodes(imported, nodes):
    text = json.dumps({"nodes": nodes, "links": [{"source": 0, "target": 2}, {"source": 2, "target": 1}]})
    assert [link.ends for link in imported(text, "net.json", defaults=RATES).model.links] == [
        ("a", "c"),
        ("c", "b"),
    ]


@pytest.mark.parametrize("text", [SNDLIB, SNDLIB_XML], ids=["native", "XML"])
def test_sndlib_demands_are_not_links_and_pixels_are_not_lengths(imported, text):
    draft = imported(text, "net.txt", defaults=RATES)
    assert [(link.id, link.capacity) for link in draft.model.links] == [("L1", 40), ("L2", 1)]
    assert "Left out 1 traffic demand." in draft.notes
    assert "no length" in imported(text, "net.txt", cut_rate="2").questions[0].text


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.gml", GML[:-1], r"line 2: 'graph \[' is never closed"),
        ("a.gml", GML.replace("id 1", "id 0"), "two nodes have the id '0'"),
        ("a.gml", GML.replace("source 1 ", ""), "line 8: this edge has no source"),
        ("a.graphml", YED[:-30], "line 1[67]: is not valid XML"),
        (
            "a.graphml",
            '<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>',
            "entities",
        ),
        ("a.xml", "<plant/>", "starts with <plant>"),
        ("a.json", '{"links": [{"source": 1}]}', "link 1: needs"),
        ("a.json", '{"links": [\n[1, 2],]}', "line 2: is not valid JSON"),
        pytest.param("a.json", "[" * 100_000, "nested too deeply", id="deep"),
        pytest.param("a.txt", "a b\n" * 60_000, "limit of 50,000", id="long"),
        ("a.txt", SNDLIB.replace("( A B )", "( A )"), "line 9: should be a link"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(imported, name, text, message):
    with pytest.raises(InputError, match=f"^{name}.*{message}"):
        imported(text, name)


def test_a_workbook_that_swells_is_refused(imported):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(51 * 2**20))
    with pytest.raises(InputError, match="unpacks to more than"):
        imported(data.getvalue(), "a.xlsx")


SAMPLES = {name: write(triangle()) for name, write in WRITERS.items()} | {
    "zoo.gml": GML,
    "yed.graphml": YED,
    "sndlib.txt": SNDLIB,
    "sndlib.xml": SNDLIB_XML,
    "table.csv": 'Title\nid;from;to;MTBF (yr);mttr;count;km\nx;a;b;1,5;4 h;2;7\ny;b;"c";2;1/2;1;0\n',
    "list.txt": "3 3\n1 2\n2 3\n3 1\n",
    "model.yaml": "defaults: {mttf: 1 yr, mttr: 4}\nlinks:\n- {from: a, to: b}\nup_when: {connected: all}\n",
}
SCRAPS = [
    *(bytes([byte]) for byte in b'\0\n\t "#(),-./0:;<>[]{}\xff'),
    b"1e999",
    b"nan",
    b"null",
    b"[]",
    b"\\ud800",
]


def damaged(data, chance):
    for _ in range(chance.randint(1, 4)):
        start, other = chance.randrange(len(data) + 1), chance.randrange(len(data) + 1)
        patch = chance.choice([b"", chance.choice(SCRAPS), data[other : other + 12]])
        data = data[:start] + patch + data[start + chance.choice([0, 0, 1, 3, 40]) :]
    return data


@pytest.mark.parametrize("name", SAMPLES)
def test_damage_gives_only_clean_errors(imported, name):
    chance, survivors = random.Random(name), 0
    for _ in range(200):
        data = damaged(SAMPLES[name].encode(), chance)
        with suppress(InputError):
            if name == "model.yaml":
                model_from_text(decode(data, name))
            else:
                imported(data, name, defaults=RATES, cut_rate="2")
            survivors += 1
    assert 0 < survivors < 200
