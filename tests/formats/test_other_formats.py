"""Adjacency matrices, DOT, TGF and GeoJSON, and the formats that are refused by name."""

import json

import pytest

from engine.errors import InputError
from tests.limits.samples import zipped

RATES = {"mttf": "1 yr", "mttr": "4 h"}
KM_PER_DEGREE = 111.19493


def ends(draft):
    return [f"{link.tail} {link.head}" for link in draft.wiring.links]


@pytest.mark.parametrize(
    "text",
    [
        "1,2,3\n0,1,0\n1,0,1\n0,1,0",
        ",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0",
        "Sites\n\nfrom/to;1;2;3\n1;-;2,5;\n2;2,5;-;4\n3;;4;-",
        ",1,2,3\n1,,x,\n2,,,x\n3,,,",
        "0 1 0\n1 0 1\n0 1 0",
        "0 5 0\n5 0 7\n0 7 0",
        "0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0",
        ",1,2,3\n,-,-,-\n1,0,1.5,0\n2,1.5E+00,0,1\n3,0,1,0",
        "1 1 0\n1 1 1\n0 1 1",
        "0.0e+00 1.0e+00 0.0e+00\n1.0e+00 0.0e+00 1.0e+00\n0.0e+00 1.0e+00 0.0e+00",
        "[[0, 1, 0], [1, 0, 1], [0, 1, 0]]",
    ],
)
def test_the_matrix_of_a_path(imported, text):
    draft = imported(text)
    assert (ends(draft), draft.wiring.directed) == (["1 2", "2 3"], False)


def test_a_matrix_with_directions_and_entries_that_mean_something(imported, workbook):
    data = workbook(Sheet=[[None, "a", "b", "c"], ["c", 7, 0, 0], ["a", 0, 5, 0], ["b", 0, 0, 6]])
    model = imported(data, "m.xlsx", columns={"capacity": "entry"}, defaults=RATES).model
    assert model.directed
    assert [(*link.ends, link.capacity) for link in model.links] == [
        ("c", "a", 7),
        ("a", "b", 5),
        ("b", "c", 6),
    ]


def test_a_matrix_with_its_names_on_the_right(imported):
    assert ends(imported("a,b,c,\n0,2,0,a\n2,0,3,b\n0,3,0,c")) == ["a b", "b c"]


def test_dot(imported):
    text = r"""/* a site */ graph "Main site" {
      graph [rankdir=LR]; size="4,4"
      edge [mttr="4 h", color=red]
      a [label="Mill\nNorth", pos="1,2!"]; d [label=<<b>R&amp;D</b>>]
      subgraph cluster_0 { edge [mttr=8]; b:p1:n -- "c" }
      a -- {b c} -- d [failure_rate=1e-3] // four links
      a -- d [style=invis]
    }"""
    model = imported(text, "site.txt", defaults={"mttf": "100 h"}).model
    assert (model.name, model.nodes[0].x, model.nodes[0].y) == ("Main site", 1, 2)
    assert [(*link.ends, link.failure_rate, link.mean_repair_time) for link in model.links] == [
        ("b", "c", 0.01, 8),
        ("Mill North", "b", 0.001, 4),
        ("Mill North", "c", 0.001, 4),
        ("b", "R&D", 0.001, 4),
        ("c", "R&D", 0.001, 4),
    ]


@pytest.mark.parametrize(
    ("text", "links", "directed"),
    [
        ("graph{a--b;b--a}", ["a b", "b a"], False),
        ("strict graph{a--b;b--a}", ["a b"], False),
        ("digraph{1->2;3->2[dir=back]}", ["1 2", "2 3"], True),
        ("digraph{edge[dir=both] a->b}", ["a b"], False),
        ("1 Mill\n2 Quay St\n#\n1 2 main line\n", ["Mill Quay St"], False),
    ],
)
def test_repeats_and_directions_in_dot_and_tgf(imported, text, links, directed):
    draft = imported(text)
    assert (ends(draft), draft.wiring.directed) == (links, directed)


def geojson(*features, **members):
    listed = [
        {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}
        for kind, coordinates, properties in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed} | members)


def test_geojson_has_positions_and_the_lengths_of_routes(imported):
    text = geojson(
        ("LineString", [[0, 0], [1, 0], [1, 1, 30]], {"from": "Mill", "to": "Quay"}),
        ("MultiLineString", [[[1, 1], [1, 2]], [[1, 2], [1, 4]]], {"source": "a survey"}),
        ("Point", [1, 4], {"name": "Farm"}),
    )
    model = imported(text, cut_rate="1000", defaults={"mttr": "4 h"}).model
    assert [link.ends for link in model.links] == [("Mill", "Quay"), ("Quay", "Farm")]
    assert {node.id: (node.x, node.y) for node in model.nodes} == {
        "Mill": (0, 0),
        "Quay": (1, 1),
        "Farm": (1, 4),
    }
    assert [link.failure_rate * 8760 / KM_PER_DEGREE for link in model.links] == pytest.approx([2, 3])


def test_geojson_lines_that_only_look_joined_are_noted(imported):
    routes = [[[0, 0], [1, 0], [2, 0]], [[1, 0], [1, 1]], [[2.00001, 0], [3, 0]]]
    notes = " ".join(imported(geojson(*(("LineString", route, None) for route in routes))).notes)
    assert "runs through 'node 3'" in notes
    assert "nearly coincide: node 2 / node 5" in notes


def test_projected_coordinates_give_no_lengths(imported):
    text = geojson(("LineString", [[0, 0], [10, 0]], {}), crs={"properties": {"name": "EPSG:27700"}})
    assert "no length" in imported(text, cut_rate="2").questions[0].text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("function mpc = small\nmpc.branch = [\n1 2 0.1;\n];", "MATPOWER"),
        ("[TITLE]\nx\n[PIPES]\nP1 J1 J2 500", "EPANET"),
        ('<?xml version="1.0"?>\n<mxfile host="x"><diagram/></mxfile>', "draw.io"),
        ('*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2', "Pajek"),
        ("%%MatrixMarket matrix coordinate\n2 2 1\n1 2 1", "Matrix Market"),
        ("c a graph\np edge 2 1\ne 1 2", "DIMACS"),
        ("graph TD\n a --> b", "Mermaid"),
        ('{"type": "Topology", "arcs": []}', "TopoJSON"),
        ("<kml><Document/></kml>", "KML"),
        (b"\x00\x00\x27\x0a\x00\xff", "shapefile"),
        (zipped({"visio/document.xml": b""}), "Visio"),
        (zipped({"META-INF/manifest.xml": b""}), "OpenDocument"),
        ("graph {\n a -> b }", "line 2: is not valid DOT: found '->'"),
        ('graph { a -- "b }', "never closed"),
        (geojson(("LineString", [[0, 0], [1]], {})), "feature 1: its coordinates"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 14 else "",
)
def test_a_refusal_names_the_format_or_the_fault(imported, content, cause):
    with pytest.raises(InputError, match=cause):
        imported(content, "file.txt")
