"""A model's network as CSV or GraphML, with the units in the headings so that it imports again."""

import csv
import io
from collections.abc import Iterable, Mapping
from xml.etree import ElementTree

from engine.formats.cells import defuse, names_in
from engine.formats.importing.wiring import distinct
from engine.formats.text import one_line
from engine.model.conditions import AllOf, GroupUp
from engine.model.system import WHOLE_SYSTEM, Group, Model

Row = dict[str, str | float]
_SharedColumns = dict[tuple[str, str | None], Row]
_GRAPHML = "http://graphml.graphdrawing.org/xmlns"


def links_csv(model: Model) -> bytes:
    names, shared = _node_names(model), _shared_columns(model)
    rows: list[Row] = []
    for link in model.links:
        tail, head = (names[end] for end in link.ends or ())
        direction: Row = {"type": "directed"} if model.directed else {}
        rows.append(
            {"id": one_line(link.id), "from": tail, "to": head} | direction | _columns(link, model, shared)
        )
    return table_csv(rows)


def table_csv(rows: Iterable[Mapping[str, str | float]]) -> bytes:
    """CSV that Excel reads as UTF-8, and in which no text is a formula."""
    rows = list(rows)
    header = list(dict.fromkeys(name for row in rows for name in row))
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(map(defuse, header))
    for row in rows:
        cells = (row.get(name, "") for name in header)
        writer.writerow(defuse(cell) if isinstance(cell, str) else cell for cell in cells)
    return text.getvalue().encode("utf-8-sig")


def graphml(model: Model) -> bytes:
    root = ElementTree.Element("graphml", xmlns=_GRAPHML)
    graph = ElementTree.Element("graph", edgedefault="directed" if model.directed else "undirected")
    keys: dict[tuple[str, str], str] = {}

    def describe(element: ElementTree.Element, row: Row) -> None:
        for name, value in row.items():
            if (element.tag, name) not in keys:
                key = keys[element.tag, name] = f"d{len(keys)}"
                kind = "string" if isinstance(value, str) else "double"
                ElementTree.SubElement(
                    root, "key", {"id": key, "for": element.tag, "attr.name": name, "attr.type": kind}
                )
            ElementTree.SubElement(element, "data", key=keys[element.tag, name]).text = str(value)

    describe(graph, {"name": one_line(model.name)})
    names, shared = _node_names(model), _shared_columns(model)
    ids = {node.id: f"n{number}" for number, node in enumerate(model.nodes)}
    failing = {group.id: _columns(group, model, shared) for group in model.groups if group.kind == "node"}
    for node in model.nodes:
        position: Row = {} if node.x is None or node.y is None else {"x": node.x, "y": node.y}
        element = ElementTree.SubElement(graph, "node", id=ids[node.id])
        describe(element, {"label": names[node.id]} | position | failing.get(node.id, {}))
    for number, link in enumerate(model.links):
        source, target = (ids[end] for end in link.ends or ())
        element = ElementTree.SubElement(graph, "edge", id=f"e{number}", source=source, target=target)
        describe(element, {"name": one_line(link.id)} | _columns(link, model, shared))
    root.append(graph)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))


def left_out(model: Model, *, with_nodes: bool) -> list[str]:
    """The features of this model that an export loses.

    `with_nodes` is true for GraphML, and false for CSV.
    """
    kinds = {group.kind for group in model.groups}
    linked = {end for link in model.links for end in link.ends or ()}
    costs = [pool.cost for pool in model.crew_pools] + [stock.cost for stock in model.stocks]
    parts = {
        "the rule for being up": True,
        "services": any(service.id != WHOLE_SYSTEM for service in model.services),
        "targets": any(service.target for service in model.services),
        "repair crews": model.crews is not None,
        "the pools' disciplines": any(pool.discipline != "fcfs" for pool in model.pools),
        "deferred repair": "start_at" in model.features,
        "the costs of crews and spare parts": any(cost is not None for cost in costs),
        "common causes": bool(model.common_causes),
        "rate factors": "rate_factors" in model.features,
        "standby for other parts": "standby_for" in model.features,
        "the stop to failures while the system is down": not model.fails_while_down,
        "dependencies other than shared risks": any(
            group.depends_on and not _shared_risks(group, model) for group in model.groups
        ),
        "the shared risks' own rates": any(_shared_risks(group, model) for group in model.links),
        "components": "component" in kinds,
        "repair modes": any(len(group.modes) > 1 for group in model.groups),
        "propagation": any(group.propagates for group in model.groups),
        "the test results of types": any(group.type for group in model.groups),
        "positions": not with_nodes and any(node.x is not None for node in model.nodes),
        "node failures": not with_nodes and "node" in kinds,
        "nodes with no link": not with_nodes and len(linked) < len(model.nodes),
    }
    return [part for part, present in parts.items() if present]


def _node_names(model: Model) -> dict[str, str]:
    ids = [node.id for node in model.nodes]
    return dict(zip(ids, distinct([one_line(name) for name in ids]), strict=True))


def _shared_risks(group: Group, model: Model) -> str:
    """The components that a group depends on, as one cell. It is empty if a cell cannot say its condition."""
    parts = group.depends_on.parts if isinstance(group.depends_on, AllOf) else [group.depends_on]
    names = [
        part.id
        for part in parts
        if isinstance(part, GroupUp) and model.groups[model.index[part.id]].kind == "component"
    ]
    cell = "; ".join(names)
    return cell if len(names) == len(parts) and names_in(cell) == names else ""


def _columns(group: Group, model: Model, shared: _SharedColumns) -> Row:
    """A group's values by column heading, leaving out those that equal the model file's defaults."""
    values: dict[str, str | float | None] = {
        f"failure_rate (1/{model.time_unit})": group.failure_rate,
        f"repair_rate (1/{model.time_unit})": group.modes[0].repair_rate if len(group.modes) == 1 else None,
        "down_probability": group.down_probability,
        "count": group.count if group.count > 1 else None,
        "need": group.need if group.need > 1 else None,
        "capacity": group.capacity if group.capacity != 1 else None,
        "active_units": group.active if group.active < group.count else None,
        "standby_factor": group.standby_factor or None,
        "repair_priority": group.priority or None,
        "part_type": group.type and one_line(group.type),
        "rarity_order": group.order if group.order != 1 else None,
        "shared_risk": _shared_risks(group, model) or None,
        "beta_factor": group.beta or None,
        "start_failure": group.start_failure or None,
        "repairable": None if group.repairable else "no",
        "repair_together": "yes" if group.repair_together else None,
        f"repair_delay ({model.time_unit})": group.repair_delay or None,
        "cost": group.cost,
    }
    own = {name: value for name, value in values.items() if value is not None}
    return own | shared.get(("pool", group.pool), {}) | shared.get(("stock", group.stock), {})


def _shared_columns(model: Model) -> _SharedColumns:
    """The cells that name each pool and each stock, and give its figures."""
    shared: _SharedColumns = {}
    for pool in model.pools:
        shared["pool", pool.id] = {
            "pool": one_line(pool.id or ""),
            "pool_crews": str(pool.crews or "unlimited"),
        }
    for stock in model.stocks:
        shared["stock", stock.id] = {
            "stock_name": one_line(stock.id),
            "stock_size": stock.size,
            f"lead_time ({model.time_unit})": stock.lead_time,
        }
    return shared
