"""Put a file's parts together as a model document, with what was guessed and what is still open."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import cos, sin, tau

from engine.errors import InputError, ModelError, suggestion
from engine.formats.cells import cell_text
from engine.formats.headings import guess_roles
from engine.formats.importing.answers import Answers, ImportQuestion, Remarks
from engine.formats.importing.columns import choose_columns, choose_units, is_equipment, role_named
from engine.formats.importing.equipment import Equipment, list_equipment, name_column
from engine.formats.importing.node_data import node_keys
from engine.formats.importing.rates import (
    checked_defaults,
    decimal_mark,
    link_keys,
    note_if_mostly_down,
)
from engine.formats.importing.service import in_service
from engine.formats.importing.shared import Shared, add_shared
from engine.formats.importing.unit_columns import unit_columns
from engine.formats.importing.value_reader import ValueReader
from engine.formats.importing.wiring import Wiring, distinct, wire
from engine.formats.model_file import in_brief
from engine.formats.network import FileError, FileNode, Network, Point
from engine.model.document import Document, model_from_document
from engine.model.limits import MAX_TEXT_LENGTH
from engine.model.schema import FORMAT
from engine.model.system import Model
from engine.phrases import plural, quoted, shortened


@dataclass(frozen=True)
class ImportDraft:
    """An import as far as the answers allow: how the file was read, what is open, and the model if any."""

    columns: dict[str, str]  # by role
    units: dict[str, str]  # by role
    notes: list[str]
    questions: list[ImportQuestion]
    wiring: Wiring | None = None
    equipment: Equipment | None = None  # in place of the wiring; both are None until the rows' kind is known
    document: Document = field(default_factory=dict)
    model: Model | None = None  # None while there are questions
    shared: Shared = field(default_factory=Shared)

    @property
    def unit_count(self) -> int:
        failing = [node for node in self.document.get("nodes", []) if node.keys() - {"id", "x", "y"}]
        listed = [*self.document.get("links", []), *self.document.get("components", [])]
        return sum(group.get("count", 1) for group in [*listed, *failing])


def draft_model(network: Network, answers: Answers, origin: str) -> ImportDraft:
    """Turn a file's network or equipment list into a model, or into the questions that come first.

    Raises `InputError` for a fault in the file's structure or in the answers themselves.
    """
    try:
        return _draft(network, answers)
    except FileError as error:
        raise error.located(origin) from None
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None


def _draft(network: Network, answers: Answers) -> ImportDraft:
    remarks = Remarks(list(network.notes))
    answers = replace(answers, columns={role_named(role): name for role, name in answers.columns.items()})
    columns = choose_columns(network, answers, remarks)
    units = choose_units(network, columns, answers)
    if remarks.questions:
        return ImportDraft(columns, units, remarks.notes, remarks.questions)
    if lists_equipment := is_equipment(network, columns):
        columns = columns if "id" in answers.columns else name_column(network, columns, remarks)
    network = in_service(network, columns, answers, remarks)
    decimal, beside = decimal_mark(network, columns, answers), unit_columns(network, columns)
    reader = ValueReader(columns, units, decimal, remarks, network.unit_row, beside)
    defaults = checked_defaults(answers.defaults)
    used = {*columns.values(), *beside.values()}
    wiring = equipment = None
    if lists_equipment:
        equipment = list_equipment(network, reader, answers)
        about, parts = _equipment_document(equipment)
    else:
        wiring = wire(network, columns, answers, remarks)
        about = {"directed": True} if wiring.directed else {}
        parts = _network_parts(network, wiring, reader, answers)
        used.add(wiring.direction_column or "")
    if not remarks.questions:
        note_if_mostly_down(parts.get("links") or parts["components"], defaults, remarks)
    if unused := [name for name in network.columns if name not in used]:
        remarks.note(f"Did not use {quoted(unused, 9)}.")

    document: Document = {"format": FORMAT, "name": network.name, "time_unit": "h"} | about
    if defaults:
        document["defaults"] = defaults
    document |= {"repair": {"crews": "unlimited"}} | parts
    pool_columns = (each["pool"] for each in (columns, guess_roles(network.node_columns)) if "pool" in each)
    shared = add_shared(document, pool_columns, answers, remarks)
    model = None if remarks.questions else _model(document, remarks)
    return ImportDraft(
        columns, units, remarks.notes, remarks.questions, wiring, equipment, document, model, shared
    )


def _equipment_document(equipment: Equipment) -> tuple[Document, Document]:
    """The document's description, and its components and condition.

    A model's conditions have no names, so the subsystems' names are kept in the description.
    """
    sentences = [subsystem.in_words() for subsystem in equipment.system.walk()]
    about = {"description": shortened(" ".join(sentences), MAX_TEXT_LENGTH)} if len(sentences) > 1 else {}
    components = [{"id": name} | keys for name, keys in equipment.components.items()]
    return about, {"components": components, "up_when": equipment.system.condition()}


def _network_parts(network: Network, wiring: Wiring, reader: ValueReader, answers: Answers) -> Document:
    if answers.needs or answers.subsystems:
        raise InputError("only a list of equipment has subsystems, and this is a network")
    remarks = reader.remarks
    of_links = link_keys(network, wiring, reader, answers)
    of_nodes = node_keys(wiring, reader, answers)
    ids = _link_ids(wiring, reader.columns.get("id"), list(of_nodes), remarks)
    placed = places(wiring.nodes, remarks)
    return {
        "nodes": [{"id": name} | placed.get(name, {}) | of_nodes.get(name, {}) for name in wiring.nodes],
        "links": [
            {"id": name, "from": link.tail, "to": link.head} | keys
            for name, link, keys in zip(ids, wiring.links, of_links, strict=True)
        ],
        "up_when": {"connected": _terminals(wiring, answers, remarks)},
    }


def _link_ids(wiring: Wiring, column: str | None, taken: list[str], remarks: Remarks) -> list[str]:
    given = [cell_text(link.cells.get(column, "")) if column else "" for link in wiring.links]
    if repeated := [name for name, count in Counter([*given, *taken]).items() if name and count > 1]:
        remarks.note(f"Numbered the links that share a name: {quoted(repeated)}.")
    return distinct(
        [name or f"{link.tail}-{link.head}" for name, link in zip(given, wiring.links, strict=True)], taken
    )


def _terminals(wiring: Wiring, answers: Answers, remarks: Remarks) -> list[str] | str:
    import networkx as nx  # slow to import

    for name in answers.terminals:
        if name not in wiring.nodes:
            raise InputError(f"there is no node '{name}'{suggestion(name, wiring.nodes)}")
    if terminals := list(dict.fromkeys(answers.terminals)):
        if len(terminals) == 1:
            remarks.ask("terminals", f"Which other node must '{terminals[0]}' stay connected to?")
        return terminals
    graph: nx.Graph[str] = nx.DiGraph() if wiring.directed else nx.Graph()
    graph.add_nodes_from(wiring.nodes)
    graph.add_edges_from((link.tail, link.head) for link in wiring.links)
    if wiring.directed:
        first = next(iter(wiring.nodes))
        if len(nx.descendants(graph, first)) + 1 < len(graph):
            remarks.ask("terminals", "Links are one-way. Which node must reach which others?")
        else:
            remarks.note(f"No terminals were chosen, so the system is up while '{first}' reaches every node.")
        return "all"
    largest = max(nx.connected_components(graph), key=len)
    if apart := [name for name in wiring.nodes if name not in largest]:
        remarks.note(
            f"The network is in pieces, so the system is up while the largest, of {len(largest):,} nodes, "
            f"stays connected. That leaves out {quoted(apart)}."
        )
        return [name for name in wiring.nodes if name in largest]
    return "all"


def _model(document: Document, remarks: Remarks) -> Model | None:
    try:
        return model_from_document(document)
    except ModelError as error:
        remarks.ask("model", f"{in_brief(error)}.")
        return None


_FAN_RADIUS = 0.04  # of the drawing's size


def places(nodes: Mapping[str, FileNode], remarks: Remarks) -> dict[str, dict[str, float]]:
    """Each node's `x` and `y`, if it has them. Nodes on one spot fan out, or all but one would be hidden."""
    spots: dict[Point, list[str]] = defaultdict(list)
    for name, node in nodes.items():
        if node.position:
            spots[node.position].append(name)
    radius = _FAN_RADIUS * max((max(axis) - min(axis) for axis in zip(*spots, strict=True)), default=0)
    placed = {}
    for (x, y), names in spots.items():
        reach = radius if len(names) > 1 else 0
        for turn, name in enumerate(names):
            angle = tau * turn / len(names)
            placed[name] = {"x": round(x + reach * cos(angle), 6), "y": round(y + reach * sin(angle), 6)}
    if radius and len(spots) < len(placed):
        remarks.note("Moved apart, in the drawing only, nodes that are on one spot.")
    if placed and (unplaced := [name for name in nodes if name not in placed]):
        remarks.note(f"The file gives no position for {plural(len(unplaced), 'node')}: {quoted(unplaced)}.")
    return placed
