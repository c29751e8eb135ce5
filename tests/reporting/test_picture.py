from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest

from engine.editing.node_positions import positions
from engine.formats.presets import preset, preset_names
from engine.model.document import model_from_document
from engine.reporting.pictures.colours import heat_colour
from engine.reporting.pictures.paint import Highlight, Paint
from engine.reporting.pictures.picture import picture_svg
from tests.editing.dependent_drafts import SERVER_ROOM
from tests.executors import sites

RATES = {"defaults": {"mttf": 100, "mttr": 1}}
HOSTILE = '<b>"x"</b>&'


def drawn(model):
    return ElementTree.fromstring(picture_svg(model))


def texts(svg, tag):
    return [element.text for element in svg.findall(f".//{{*}}{tag}")]


@pytest.mark.parametrize("name", preset_names())
def test_every_group_of_a_preset_is_drawn(name):
    model = preset(name)
    assert {tip.partition(":")[0] for tip in texts(drawn(model), "title")} >= set(model.index)


@pytest.mark.parametrize(
    "parts",
    [
        {"links": [{"from": HOSTILE, "to": "b"}], "up_when": {"connected": "all"}},
        {"components": [{"id": HOSTILE}], "up_when": HOSTILE},
    ],
)
def test_labels_stay_text(parts):
    svg = drawn(model_from_document({**RATES, "name": HOSTILE, **parts}))
    assert HOSTILE in texts(svg, "text")
    assert svg.get("aria-label") == HOSTILE


@pytest.mark.parametrize("places", [[(0, 0), (0, 0)], [(0, 0), (0, 5)], [(1, 1), (None, None)]])
def test_parallel_links_stay_apart_wherever_their_nodes_are(places):
    nodes = [{"id": name, "x": x, "y": y} for name, (x, y) in zip("ab", places, strict=True)]
    links = [{"from": "a", "to": "b"}] * 3
    svg = drawn(
        model_from_document({**RATES, "nodes": nodes, "links": links, "up_when": {"connected": "all"}})
    )
    assert len({path.get("d") for path in svg.findall(".//{*}path")}) == 3


@pytest.mark.parametrize(("height", "thumbnail"), [(170, True), (320, False)])
def test_the_arrows_of_nine_parallel_links_are_apart_and_on_the_sheet(height, thumbnail):
    svg = ElementTree.fromstring(picture_svg(preset("rts79"), height, thumbnail=thumbnail))
    shift = float(svg.find("{*}g").get("transform").removesuffix(")").split()[1])
    corners = (arrow.get("points").split() for arrow in svg.findall(".//{*}polygon"))
    arrows = sorted(sorted(shift + float(corner.split(",")[1]) for corner in own) for own in corners)
    edges = [0, *(y for arrow in arrows for y in arrow), float(svg.get("viewBox").split()[3])]
    assert len(arrows) == 9
    assert edges == sorted(edges)


def test_nested_conditions_become_blocks():
    up_when = {"any": [{"all": ["a", "b"]}, {"at_least": 2, "of": ["c", "d"]}]}
    components = [{"id": name, "count": 2} for name in "abcd"]
    svg = drawn(model_from_document({**RATES, "components": components, "up_when": up_when}))
    assert texts(svg, "text") == ["a", "b", "at least 2 of 4", "c", "d"]


def test_long_series_within_a_vote_are_folded_to_a_shape_that_can_be_read():
    model = sites(5, 40, need=2)
    svg = drawn(model)
    width, height = map(float, svg.get("viewBox").split()[2:])
    assert width < 4 * height
    assert [block.get("data-id") for block in svg.findall(".//*[@data-id]")] == list(model.index)


def test_blocks_carry_the_ids_of_their_groups():
    components = [{"id": HOSTILE}, {"id": "pool: 1", "count": 50}]
    model = model_from_document({**RATES, "components": components, "up_when": {"all": [HOSTILE, "pool: 1"]}})
    assert [block.get("data-id") for block in drawn(model).findall(".//*[@data-id]")] == list(model.index)


@pytest.mark.parametrize("connected", [["d", "a"], "all"])
def test_a_network_without_positions_looks_as_it_does_in_the_editor(connected):
    links = [{"from": tail, "to": head} for tail, head in ("ab", "ac", "bc", "bd", "cd", "de")]
    document = {**RATES, "links": links, "up_when": {"connected": connected}}
    nodes = [{"id": name, "x": x, "y": y} for name, (x, y) in positions(document).items()]
    placed = model_from_document({**document, "nodes": nodes})
    assert picture_svg(model_from_document(document)) == picture_svg(placed)


@pytest.mark.parametrize(("height", "all_named"), [(320, False), (700, True)])
def test_no_name_on_a_crowded_map_covers_another(height, all_named):
    svg = ElementTree.fromstring(picture_svg(preset("germany50"), height))
    labels = [
        (float(e.get("x")), float(e.get("y")), e.text) for e in svg.findall(".//{*}text[@class='label']")
    ]
    assert len(labels) >= (50 if all_named else 25)
    for (x, y, name), (other_x, other_y, other) in combinations(labels, 2):
        assert abs(y - other_y) >= 11 or abs(x - other_x) >= 3 * len(name + other)


@pytest.mark.parametrize("name", ["plant-fcfs", "computer-balanced"])
def test_any_link_node_or_block_can_be_painted_and_no_other_is(name):
    model = preset(name)
    for group in model.groups:
        highlight = Highlight(1, "<1>", HOSTILE)
        svg = ElementTree.fromstring(picture_svg(model, paint=Paint({group.id: highlight})))
        parts = svg.findall(".//*[@data-id]")
        painted = [part for part in parts if highlight.colour in ElementTree.tostring(part, "unicode")]
        assert [part.get("data-id") for part in painted] == [group.id]
        assert texts(painted[0], "title")[0].endswith(HOSTILE)
        assert texts(svg, "text").count("<1>") == 1


def test_heat_gets_darker_all_the_way():
    colours = [bytes.fromhex(heat_colour(step / 20)[1:]) for step in range(21)]
    lightness = [0.299 * red + 0.587 * green + 0.114 * blue for red, green, blue in colours]
    assert all(lighter > darker for lighter, darker in pairwise(lightness))


def sleeves(svg, name, *, unseen=False):
    paths = svg.findall(f".//*[@data-id='{name}']/{{*}}path")
    return [p for p in paths if "sleeve" in p.get("class") and ("unseen" in p.get("class")) == unseen]


def legend_of(svg):
    return [element.text for element in svg.findall(".//{*}text[@class='note legend']")]


def ducted_network():
    links = [
        {"id": "east", "from": "a", "to": "b", "depends_on": "duct", "pool": HOSTILE},
        {"id": "west", "from": "a", "to": "b", "depends_on": "duct"},
        {"id": "radio", "from": "a", "to": "b", "standby_for": "east"},
    ]
    components = [{"id": "duct", "depends_on": "bridge"}, {"id": "bridge"}]
    document = {"links": links, "components": components, "repair": {"pools": [{"id": HOSTILE}]}}
    return model_from_document({**RATES, **document, "up_when": {"connected": "all"}})


def test_ducts_standby_and_depots_are_marked_and_only_then_is_there_a_legend():
    svg = drawn(ducted_network())
    assert legend_of(svg) == ["needs duct", "needs bridge", "standby", f"depot {HOSTILE}"]
    wires = {name: svg.find(f".//*[@data-id='{name}']/{{*}}path") for name in ("east", "west", "radio")}
    assert sleeves(svg, "duct")[0].get("d") == wires["east"].get("d") + wires["west"].get("d")
    assert [name for name, wire in wires.items() if "standby" in wire.get("class")] == ["radio"]
    assert texts(svg, "text").count("▲") == 2
    assert legend_of(drawn(preset("plant-fcfs"))) == legend_of(drawn(preset("computer-balanced"))) == []


@pytest.mark.parametrize(("name", "unseen"), [("duct", False), ("bridge", True)])
def test_a_painted_duct_shows_with_the_links_that_it_takes_down(name, unseen):
    highlight = Highlight(1, "<1>")
    svg = ElementTree.fromstring(picture_svg(ducted_network(), paint=Paint({name: highlight})))
    along_links = sleeves(svg, name, unseen=unseen)[0]
    assert (along_links.get("stroke"), along_links.get("d").count("M")) == (highlight.colour, 2)
    assert "hot" in along_links.get("class")
    assert texts(svg, "text").count("<1>") == 1


def test_a_block_diagram_also_has_what_its_blocks_need():
    svg = drawn(model_from_document(SERVER_ROOM))
    blocks = [
        part.get("data-id") for part in svg.findall(".//*[@data-id]") if part.find("{*}rect") is not None
    ]
    assert blocks == ["fans", "utility", "generators"]
    assert legend_of(svg) == ["needs utility", "needs generators", "standby", "depot grid"]
