"""GEXF, as Gephi and networkx write it."""

from xml.etree.ElementTree import Element

from engine.formats.cells import Cell, cell_text
from engine.formats.network import FileError, FileLink, FileNode, Network
from engine.formats.readers.graph import graph_network, own_id, point
from engine.formats.readers.xml_tree import check_graph_size, required


def read_gexf(root: Element) -> Network:
    graph = root.find("graph")
    if graph is None:
        raise FileError("is GEXF with no <graph> in it")
    check_graph_size(graph, graph.findall("attributes/attribute"))
    of_nodes, of_edges = _Attributes(graph, "node"), _Attributes(graph, "edge")
    nodes = []
    for number, element in enumerate(graph.iter("node"), 1):
        drawn = element.find("position")
        position = None if drawn is None else point(drawn.get("x"), drawn.get("y"))
        key = required(element, "id", f"node {number}")
        nodes.append(FileNode(key, cell_text(element.get("label", "")), position, of_nodes.cells(element)))
    links, one_way = [], []
    for number, edge in enumerate(graph.iter("edge"), 1):
        place = f"edge {number}"
        cells = own_id(edge.get("id")) | {
            key: edge.attrib[key] for key in ("label", "weight") if key in edge.attrib
        }
        ends = required(edge, "source", place), required(edge, "target", place)
        links.append(FileLink(place, cells | of_edges.cells(edge), ends))
        one_way.append(edge.get("type", graph.get("defaultedgetype", "")).lower() == "directed")
    network = graph_network("GEXF", graph.get("name", ""), nodes, links, one_way)
    if graph.get("mode") == "dynamic":
        network.notes.append(
            "The graph changes over time; took every link that it ever has, with its last values."
        )
    return network


class _Attributes:
    """The attributes that the file declares for nodes, or for edges."""

    def __init__(self, graph: Element, kind: str) -> None:
        declared = graph.findall(f"attributes[@class='{kind}']/attribute")
        self._titles = {entry.get("id", ""): cell_text(entry.get("title", "")) for entry in declared}
        self._defaults = {
            entry.get("id", ""): default
            for entry in declared
            if (default := entry.findtext("default", "").strip())
        }

    def cells(self, element: Element) -> dict[str, Cell]:
        given = {
            entry.get("for") or entry.get("id", ""): entry.get("value", "")
            for entry in element.iterfind("attvalues/attvalue")
        }
        return {self._titles.get(key) or key: value for key, value in (self._defaults | given).items()}
