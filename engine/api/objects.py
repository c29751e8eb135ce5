"""Readers of networkx graphs and pandas tables, which hand the importers what a file's reader would."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.formats.cells import Cell, StoredQuantity, cell_text
from engine.formats.network import FileLink, FileNode, Network
from engine.formats.readers.graph import graph_network, point
from engine.phrases import quoted


def as_cell(value: object) -> Cell:
    """A Python value as a spreadsheet would hold it. A missing value is an empty cell.

    Anything that no cell can hold becomes its text, so that the importers refuse it or name it as unused.
    """
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, timedelta | np.timedelta64):
        hours = pd.Timedelta(value).total_seconds() / 3600 if not pd.isna(value) else None
        return "" if hours is None else StoredQuantity(f"{hours:.15g} h")
    if isinstance(value, Real | Decimal) and not isinstance(value, Integral):
        number = float(value)
        return number if math.isfinite(number) else "" if math.isnan(number) else str(number)
    if isinstance(value, set | frozenset):  # in a fixed order, so that one input gives one model
        return str(sorted(map(as_name, value)))
    if isinstance(value, np.ndarray | list):
        return str([str(part) for part in np.ravel(np.array(value, dtype=object))])
    return str(value)


def as_name(node: object) -> str:
    """A node's name in the model: `3` for 3, and `0, 1` for the pair (0, 1), as in node-link JSON."""
    return ", ".join(map(as_name, node)) if isinstance(node, tuple) else cell_text(as_cell(node))


def read_graph(graph: "nx.Graph[Any]") -> Network:
    if not graph.number_of_edges():
        raise InputError("the graph has no edges")
    nodes = [_node(node, data) for node, data in graph.nodes(data=True)]
    network = graph_network(
        "networkx", str(graph.name), nodes, links := _links(graph), [graph.is_directed()] * len(links)
    )
    if titles := [key for key in network.node_columns if key.lower() in ("id", "name", "label")]:
        network.notes.append(f"Named the nodes by their keys in the graph, and not by {quoted(titles)}.")
    if unused := [str(key) for key in graph.graph if key != "name"]:
        network.notes.append(f"Did not use the graph's own {quoted(unused, 9)}.")
    return network


def read_frame(table: pd.DataFrame) -> Network:
    """The table's rows. Its index is read as a column too, unless it only numbers them."""
    if table.columns.nlevels > 1:
        raise InputError("the table has several levels of headings; give each column one name")
    if table.empty:
        raise InputError("the table is empty")
    places: Iterable[Hashable] = table.index
    has_headings = not pd.api.types.is_integer_dtype(table.columns)
    if table.index.name is not None or not pd.api.types.is_integer_dtype(table.index):
        table = table.reset_index(allow_duplicates=True)
    header = _headings(table.columns, "the table")
    rows = [
        FileLink(f"row {as_name(place)}", dict(zip(header, map(as_cell, values), strict=True)))
        for place, values in zip(places, table.itertuples(index=False, name=None), strict=True)
    ]
    return Network("pandas", rows, header=header, has_headings=has_headings)


def _headings(keys: Iterable[Hashable], owner: str) -> list[str]:
    headings = [as_name(key) or f"column {number}" for number, key in enumerate(keys, 1)]
    if repeated := [heading for heading, uses in Counter(headings).items() if uses > 1]:
        raise InputError(f"{owner} has {quoted(repeated)} more than once")
    return headings


def _cells(attributes: Mapping[Hashable, object], owner: str) -> dict[str, Cell]:
    return dict(zip(_headings(attributes, owner), map(as_cell, attributes.values()), strict=True))


def _node(node: Hashable, attributes: Mapping[Any, Any]) -> FileNode:
    if not (name := as_name(node)):
        raise InputError(f"the graph has a node with no name: {node!r}")
    read = FileNode(name, label=name, cells=_cells(attributes, f"node '{name}'"))
    pair = attributes.get("pos")
    if isinstance(pair, tuple | list | np.ndarray) and len(pair) == 2:
        read.position = point(*map(as_cell, pair))
    if read.position:
        del read.cells["pos"]
    return read


def _links(graph: "nx.Graph[Any]") -> list[FileLink]:
    """A multigraph's keys name its links, unless they are networkx's serial numbers or the links have ids."""
    if isinstance(graph, nx.MultiGraph):
        edges = list(graph.edges(keys=True, data=True))
    else:
        edges = [(tail, head, 0, data) for tail, head, data in graph.edges(data=True)]
    key_column = "key" if any("id" in data for *_, data in edges) else "id"
    links = []
    for tail, head, key, data in edges:
        ends = as_name(tail), as_name(head)
        place = f"edge {ends[0]} to {ends[1]}"
        named: dict[str, Cell] = {} if isinstance(key, Integral) else {key_column: as_name(key)}
        links.append(FileLink(place, named | _cells(data, place), ends))
    return links
