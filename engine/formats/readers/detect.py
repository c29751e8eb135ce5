"""Tell what a file is from its content, and read it."""

import re
from pathlib import PurePath

from engine.formats.network import FileError, Network, check_count
from engine.formats.readers.delimited import read_delimited
from engine.formats.readers.gexf import read_gexf
from engine.formats.readers.gml import read_gml
from engine.formats.readers.graphml import read_graphml
from engine.formats.readers.node_link import read_node_link
from engine.formats.readers.sndlib import read_sndlib_native, read_sndlib_xml
from engine.formats.readers.workbook import read_workbook
from engine.formats.readers.xml_tree import parse_xml
from engine.formats.text import ZIP_MARK, check_size, decode, one_line
from engine.limits import MAX_CELLS, MAX_COLUMNS, MAX_LINKS, MAX_NAME_LENGTH, MAX_NODES
from engine.phrases import shortened

_XML_READERS = {"graphml": read_graphml, "gexf": read_gexf, "network": read_sndlib_xml}


def read_network(
    data: bytes, origin: str, *, sheet: str | None = None, encoding: str | None = None
) -> Network:
    """Raises `InputError` with one message that names the origin, the place and the cause."""
    check_size(data, origin)
    try:
        if data.startswith(ZIP_MARK):
            network = read_workbook(data, sheet)
        else:
            network = _read_text(decode(data, origin, encoding), PurePath(origin).suffix.lower())
        if not network.links:
            raise FileError("has no links")
        _check_extent(network)
    except FileError as error:
        raise error.located(origin) from None
    network.name = shortened(one_line(network.name) or one_line(PurePath(origin).stem), MAX_NAME_LENGTH)
    return network


def _check_extent(network: Network) -> None:
    check_count(len(network.links), MAX_LINKS, "links")
    check_count(len(network.nodes), MAX_NODES, "nodes")
    of_nodes = {name for node in network.nodes for name in node.cells}
    for columns, rows in ((network.columns, network.links), (of_nodes, network.nodes)):
        check_count(len(columns), MAX_COLUMNS, "columns")
        check_count(len(columns) * len(rows), MAX_CELLS, "cells")
        check_count(max(map(len, columns), default=0), MAX_NAME_LENGTH, "characters in a heading")


def _read_text(text: str, suffix: str) -> Network:
    start = text.lstrip()
    if not start:
        raise FileError("is empty")
    if re.match(r"<(\?xml|!|(\w+:)?(graphml|gexf|network|html)\b)", start) or suffix in (
        ".graphml",
        ".gexf",
        ".xml",
    ):
        root = parse_xml(text)
        if root.tag not in _XML_READERS:
            tag = shortened(root.tag)
            raise FileError(f"is XML that starts with <{tag}>, not GraphML, GEXF or an SNDlib network")
        return _XML_READERS[root.tag](root)
    if re.match(r"\{|\[\s*[\[{]", start) or suffix == ".json":
        return read_node_link(text)
    if start.startswith("?SNDlib") or re.search(r"^LINKS *\( *$", text, re.MULTILINE):
        return read_sndlib_native(text)
    if suffix == ".gml" or re.search(r"^[ \t]*graph\s*\[", text, re.MULTILINE):
        return read_gml(text)
    return read_delimited(text)
