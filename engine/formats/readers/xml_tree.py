"""XML to a tree with no namespaces, since files in the wild use any or none."""

from xml.etree.ElementTree import Element, ParseError
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from engine.formats.network import MAX_CELLS, MAX_LINKS, MAX_NODES, FileError, check_count

MAX_TAGS = 1_500_000
MAX_DEPTH = 100


def parse_xml(text: str) -> Element:
    check_count(text.count("<"), MAX_TAGS, "XML tags")
    body = text.lstrip()
    try:
        root = fromstring(body)
    except DefusedXmlException:
        raise FileError(
            "declares XML entities, which are refused because they can swell without end"
        ) from None
    except ParseError as error:
        line = error.position[0] + text.count("\n", 0, len(text) - len(body))
        raise FileError(f"is not valid XML: {ErrorString(error.code)}", f"line {line}") from None
    level, depth = [root], 0
    while level:
        check_count(depth := depth + 1, MAX_DEPTH, "levels of nesting")
        for element in level:
            element.tag = element.tag.rpartition("}")[2]
        level = [child for element in level for child in element]
    return root


def check_graph_size(graph: Element, defaults: int) -> None:
    """Before anything is built, since every default value is copied to every node or edge."""
    nodes, edges = (sum(1 for _ in graph.iter(tag)) for tag in ("node", "edge"))
    check_count(nodes, MAX_NODES, "nodes")
    check_count(edges, MAX_LINKS, "links")
    check_count((nodes + edges) * defaults, MAX_CELLS, "cells")


def required(element: Element, attribute: str, place: str) -> str:
    value = element.get(attribute, "").strip()
    if not value:
        raise FileError(f"has no {attribute}", place)
    return value
